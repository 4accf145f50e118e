package columns

import (
	"encoding/json"
	"strings"

	"seqjoin/join/job"
)

// FlagsOf returns the flags that ask for the settings' measure, given that of its threshold.
// It is set as Of is.
var FlagsOf func(settings *job.Settings, threshold Flags) Flags

// A Flag is one that a job was given, as its summary, its report and its figures repeat it.
type Flag struct {
	Words []string // of the command line
	Key   string   // in the JSON of -stats, or "" if that has it elsewhere
	JSON  json.RawMessage
}

// Flags are a list of them. The methods append one, unless its value says that it was not given.
type Flags []Flag

func newFlag[T bool | string | []string](name string, value T, words ...string) Flag {
	text, _ := json.Marshal(value) // fails for none of these types
	return Flag{words, strings.ReplaceAll(name, "-", "_"), text}
}

// Switch is for a flag without a value.
func (f Flags) Switch(name string, on bool) Flags {
	if !on {
		return f
	}
	return append(f, newFlag(name, on, "-"+name))
}

// Text is for a name or a choice.
func (f Flags) Text(name, value string) Flags {
	if value == "" {
		return f
	}
	return append(f, newFlag(name, value, "-"+name, value))
}

// List is for a repeatable flag. Its key is in the plural.
func (f Flags) List(name string, values []string) Flags {
	var words []string
	for _, value := range values {
		words = append(words, "-"+name, value)
	}
	if words == nil {
		return f
	}
	return append(f, newFlag(name+"s", values, words...))
}

// Number is for a flag whose 0 is its default.
func (f Flags) Number(name string, value float64) Flags {
	if value == 0 {
		return f
	}
	return append(f, NumberFlag(name, value))
}

// NumberFlag returns a flag with any number.
func NumberFlag(name string, value float64) Flag {
	text, _ := json.Marshal(value) // in decimal, unless it is tiny
	flag := newFlag(name, "", "-"+name, string(text))
	flag.JSON = text
	return flag
}
