package matrixfile

import (
	"strings"

	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/model"
)

// families makes one family of each run of names with the same stem, among so many symbols.
func (s *Source) families(m *model.Model, firstSymbol, symbols int, lines []int32) []model.Family {
	all, keys := m.Symbols[firstSymbol:][:symbols], make([]int32, symbols)
	for i := range keys {
		keys[i] = int32(firstSymbol + i)
	}
	var families []model.Family
	for first := 0; first < len(all); {
		name, count := run(all[first:])
		families = append(families, model.Family{
			Name: names.Unguard(name), First: first, Count: count, Dim: 1, Keys: keys[first : first+count : first+count],
			Verbatim: true, File: s.Name, Line: int(lines[first]),
		})
		first += count
	}
	return families
}

// run returns the stem of the first name, and how many names in a row share it.
func run(all []model.Symbol) (name string, count int) {
	name, count = stem(all[0].Text), 1
	if name == all[0].Text {
		if prefix, n := wordRun(all); n >= 3 {
			return prefix, n
		}
	}
	for count < len(all) && stem(all[count].Text) == name {
		count++
	}
	return name, count
}

// wordRun finds a run whose subscripts are words joined by underscores, such
// as demand_Chicago, demand_Topeka, and returns the words that all share.
func wordRun(all []model.Symbol) (prefix string, count int) {
	prefix = all[0].Text
	end := strings.IndexByte(strings.TrimLeft(prefix, "_"), '_')
	if end < 0 {
		return prefix, 1
	}
	first := prefix[:len(prefix)-len(strings.TrimLeft(prefix, "_"))+end+1]
	for ; count < len(all) && strings.HasPrefix(all[count].Text, first) && stem(all[count].Text) == all[count].Text; count++ {
		for !strings.HasSuffix(prefix, "_") || !strings.HasPrefix(all[count].Text, prefix) {
			prefix = prefix[:len(prefix)-1]
		}
	}
	return strings.TrimRight(prefix, "_"), count
}

// stem returns a name without its subscripts, however a modelling tool attached them.
func stem(name string) string {
	whole := name
	if len(name) > 5 && name[1] == '_' && name[3] == '_' && name[len(name)-1] == '_' {
		switch name[:3] {
		case "c_e", "c_l", "c_u", "r_l", "r_u": // Pyomo's marks for the kind of row
			name = name[4 : len(name)-1]
		}
	}
	for end := subscriptsAt(name); end > 0; end-- {
		if c := name[end-1]; c != '_' && c != '.' {
			return name[:end]
		}
	}
	return whole
}

func subscriptsAt(name string) int {
	for at := range len(name) {
		if c := name[at]; c == '(' || c == '[' || c == '{' || c == '#' {
			return at
		}
	}
	// The first word after the first that holds a digit: serve_1_2, serve_k1_j2.
	word := 0
	for at := 1; at < len(name); at++ {
		if c := name[at]; c == '_' || c == '.' {
			word = at
		} else if word > 0 && '0' <= c && c <= '9' {
			return word
		}
	}
	end := len(name)
	for end > 0 && '0' <= name[end-1] && name[end-1] <= '9' {
		end--
	}
	return end
}
