package cli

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
			expectFolder(t, dir, map[string]string{"out": "old"})

			_, err = d.Write([]byte("new"))
			must(t, err)
			must(t, d.seal())
			want := "old"
			if publish {
				must(t, d.publish())
				want = "new"
			}
			d.discard()
			expectFolder(t, dir, map[string]string{"out": want})
			if info, err = os.Stat(target); err != nil || info.Mode().Perm() != 0o640 {
				t.Errorf("the file's permissions changed: %v, %v", info, err)
			}
		}
	}
}
