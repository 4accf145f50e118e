package safefile

import (
	"os"
	"path/filepath"
	"testing"
)

// The named kind is what NFS and macOS get.
func TestDraftAppearsWholeOrNotAtAll(t *testing.T) {
	for _, named := range []bool{false, true} {
		for _, publish := range []bool{false, true} {
			dir := t.TempDir()
			target := filepath.Join(dir, "out")
			must(t, os.WriteFile(target, []byte("old"), 0o600))
			must(t, os.Chmod(target, 0o640))
			info, err := os.Stat(target)
			must(t, err)
			d := &draft{target: target, folder: dir, replaces: accessOfPath(target, info)}
			if !named {
				d, err = newDraft(target, info, dir)
				must(t, err)
			}
			expectAlone(t, target, "old")

			_, err = d.Write([]byte("new"))
			must(t, err)
			must(t, d.seal())
			want := "old"
			if publish {
				must(t, d.publish())
				want = "new"
			}
			d.discard()
			expectAlone(t, target, want)
			if info, err = os.Stat(target); err != nil || info.Mode().Perm() != 0o640 {
				t.Errorf("the file's permissions changed: %v, %v", info, err)
			}
		}
	}
}

// expectAlone checks a file's text, and that its folder has nothing else, not even hidden.
func expectAlone(t *testing.T, path, want string) {
	t.Helper()
	entries, err := os.ReadDir(filepath.Dir(path))
	must(t, err)
	if text, err := os.ReadFile(path); len(entries) != 1 || string(text) != want {
		t.Errorf("the folder has %v, and the file %q (%v), want %q alone", entries, text, err, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
