package hidden

import (
	"os"
	"path/filepath"
	"testing"
)

func TestPart(t *testing.T) {
	home := t.TempDir()
	for _, folder := range []string{".cache/work", ".cache/data", ".keys", ".models"} {
		if err := os.MkdirAll(filepath.Join(home, folder), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir(filepath.Join(home, ".cache", "work"))
	for link, target := range map[string]string{"keys": "../../.keys", ".link": "a"} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip(err)
		}
	}
	for path, want := range map[string]string{
		"a.csv": "", "./a": "", "../data/a": "", "../../.models/a": "", filepath.Join(home, ".cache", "a"): "",
		".env": ".env", "../../.keys/a": ".keys", "keys/a": ".keys", ".link": ".link", "../../.models/.git/a": ".git",
	} {
		if got := Part(path, ".", filepath.Join(home, ".models")); got != want {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
}

func TestOnlyModelsAndDataAreReadFromHiddenPlaces(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.MkdirAll(".store/named", 0o700); err != nil {
		t.Fatal(err)
	}
	for link, target := range map[string]string{"annexed.csv": ".store/1f.csv", ".store/named/a.csv": "../1f", "bait.csv": ".store/key"} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip(err)
		}
	}
	for path, allowed := range map[string]bool{
		"plain": true, ".common.mod": true, ".store/a.CSV.gz": true, ".store/missing/a.dat": true, "annexed.csv": true, ".store/named/a.csv": true,
		".env": false, ".store/key": false, "bait.csv": false,
	} {
		if err := CheckRead(path, "."); (err == nil) != allowed {
			t.Errorf("%s: got %v", path, err)
		}
	}
}
