package highs

import (
	"debug/elf"
	"encoding/binary"
	"os"
	"slices"
	"sync"
	"syscall"
	"unsafe"
)

// addMixingCut is HighsCutGeneration::finalizeAndAddCut, whose one caller in HiGHS 1.15 gives it the path mixing cuts.
const addMixingCut = "_ZN18HighsCutGeneration17finalizeAndAddCutERK11HighsDomainRSt6vectorIiSaIiEERS3_IdSaIdEERd"

var relinking sync.Mutex

// dropMixingCuts makes a loaded HiGHS 1.15 discard its path mixing cuts, and reports whether it could.
//
// Such a cut combines several rows. If a binary at ½ cancels in one of them, it is complemented
// in some and not in others, and the cut may remove the optimum. No option turns these cuts off.
// But the library calls addMixingCut through the loader's table, and this process's entry is pointed
// at a function that does nothing, as LD_PRELOAD would do. No code and no file changes.
func dropMixingCuts(path string, find func(name string) (uintptr, error)) bool {
	adds, err := find(addMixingCut)
	if err != nil {
		return false
	}
	// It reads no argument, and the caller ignores the result.
	idle, err := find("Highs_versionMajor")
	if err != nil {
		return false
	}
	file, err := elf.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // It was only read.
	function, entry, found := linkOf(file, addMixingCut)
	if !found {
		return false
	}
	relinking.Lock()
	defer relinking.Unlock()
	link := (*uintptr)(unsafe.Add(nil, adds-uintptr(function)+uintptr(entry)))
	if *link != adds {
		return *link == idle
	}
	if size := uintptr(os.Getpagesize()); sealed(file, entry, uint64(size)) {
		page := unsafe.Slice((*byte)(unsafe.Add(nil, uintptr(unsafe.Pointer(link))&^(size-1))), size)
		if syscall.Mprotect(page, syscall.PROT_READ|syscall.PROT_WRITE) != nil {
			return false
		}
		defer func() { _ = syscall.Mprotect(page, syscall.PROT_READ) }() // The link works either way.
	}
	*link = idle
	return true
}

// linkOf returns where a 64-bit library has a function, and the entry through which it calls it.
func linkOf(file *elf.File, name string) (function, entry uint64, found bool) {
	symbols, _ := file.DynamicSymbols()
	at := slices.IndexFunc(symbols, func(symbol elf.Symbol) bool { return symbol.Name == name })
	for _, section := range file.Sections {
		if at < 0 || file.Class != elf.ELFCLASS64 || section.Type != elf.SHT_RELA {
			continue
		}
		data, _ := section.Data()
		size := binary.Size(elf.Rela64{})
		for ; len(data) >= size; data = data[size:] {
			// The list of symbols leaves out the first, which is empty.
			if int(elf.R_SYM64(file.ByteOrder.Uint64(data[8:]))) == at+1 {
				return symbols[at].Value, file.ByteOrder.Uint64(data), true
			}
		}
	}
	return 0, 0, false
}

// sealed reports whether the loader has made an address read-only after linking. It seals whole pages only.
func sealed(file *elf.File, address, pageSize uint64) bool {
	return slices.ContainsFunc(file.Progs, func(p *elf.Prog) bool {
		return p.Type == elf.PT_GNU_RELRO && p.Vaddr <= address && address < (p.Vaddr+p.Memsz)&^(pageSize-1)
	})
}
