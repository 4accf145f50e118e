package cli

import (
	"runtime/debug"
	"strings"
)

// release is the version's one source: the Makefile reads it from this line.
const release = "0.2.0"

// revision is the commit, which the Makefile sets at link time.
var revision string

// version returns the release, with the commit where the build knows it.
func version() string {
	commit := revision
	if info, ok := debug.ReadBuildInfo(); ok && commit == "" {
		for _, setting := range info.Settings {
			switch {
			case setting.Key == "vcs.revision":
				commit = setting.Value[:min(len(setting.Value), 7)] + commit
			case setting.Key == "vcs.modified" && setting.Value == "true":
				commit += ".dirty"
			}
		}
	}
	return strings.TrimSuffix(release+"+"+commit, "+")
}
