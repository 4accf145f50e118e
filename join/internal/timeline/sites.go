package timeline

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
)

// Three calls tell a helper's users apart, and those of package work come on top.
const namedCalls, stackDepth = 3, 20

// A siteTable numbers the places in the program at which goroutines meet.
type siteTable struct {
	names   []string
	byName  map[string]int32
	byStack map[[stackDepth]uintptr]int32
}

func (t *siteTable) number(name string) int32 {
	if t.byName == nil {
		t.byName, t.byStack = map[string]int32{}, map[[stackDepth]uintptr]int32{}
	}
	if _, known := t.byName[name]; !known {
		t.byName[name], t.names = int32(len(t.names)), append(t.names, name)
	}
	return t.byName[name]
}

// ofCaller returns the site of the running goroutine, or its origin once it has
// left the job's own code.
func (t *siteTable) ofCaller(origin int32) int32 {
	var stack [stackDepth]uintptr
	depth := runtime.Callers(0, stack[:])
	site, known := t.byStack[stack]
	if !known {
		site = none
		if name := nameOf(stack, depth); name != "" {
			site = t.number(name)
		}
		t.byStack[stack] = site
	}
	if site == none {
		return origin
	}
	return site
}

func isOfJob(function string) bool {
	return strings.HasPrefix(function, "seqjoin/") && !strings.Contains(function, "/work.") && !strings.Contains(function, "/timeline.")
}

func nameOf(stack [stackDepth]uintptr, depth int) string {
	var calls []string
	frames := runtime.CallersFrames(stack[:depth])
	for more := true; more && len(calls) < namedCalls; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if isOfJob(frame.Function) {
			folder := filepath.Base(filepath.Dir(frame.File))
			calls = append(calls, fmt.Sprintf("%s/%s:%d", folder, strings.TrimSuffix(filepath.Base(frame.File), ".go"), frame.Line))
		}
	}
	return strings.Join(calls, " < ")
}
