package safefile

import (
	"errors"
	"io/fs"
	"os"
)

func startWriting(*os.File, int64, int64) {}

func reserveSpace(*os.File, int64) error { return errors.ErrUnsupported }

// macOS has no files without a name, so every draft takes a temporary one.
func createUnnamed(string, fs.FileMode) (*os.File, error) { return nil, errors.ErrUnsupported }

func linkUnnamed(*os.File, string) error { return errors.ErrUnsupported }
