package examples

import (
	"io/fs"
	"os"
	"path"
	"testing"
)

func TestEveryFileButGoCodeIsEmbedded(t *testing.T) {
	onDisk, err := fs.Glob(os.DirFS("."), "*/*.*")
	if err != nil || len(onDisk) == 0 {
		t.Fatal(onDisk, err)
	}
	for _, name := range onDisk {
		if _, err := fs.Stat(Files(), name); err != nil && path.Ext(name) != ".go" {
			t.Error(err)
		}
	}
}
