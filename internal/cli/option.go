package cli

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"seqjoin/join/job"
)

// An option is one flag. It stands in for urfave/cli's own kinds, which read
// 010 as eight, take NaN, and split file names at commas. The parser only
// collects its values; parseGiven checks them, so errors are in our own words.
type option struct {
	name, alias string
	argument    string // its value's name in help; "" for a switch
	usage       string
	fallback    string   // the default, for help
	choices     []string // for completion
	repeatable  bool
	forSeveral  string // what to do instead of repeating it

	parse  func(value string) error
	values []string
}

// An optionGroup is a section of a command's help. One without a title is hidden.
type optionGroup struct {
	title   string
	options []*option
}

// The arguments that completion knows as paths.
const (
	fileArgument   = "FILE"
	folderArgument = "DIR"
)

// Apply registers the option with the parser.
func (o *option) Apply(set *flag.FlagSet) error {
	for _, name := range o.spellings() {
		set.Var(o, name, o.usage)
	}
	return nil
}

// Names omits the alias, or urfave/cli would set each value a second time.
func (o *option) Names() []string { return []string{o.name} }

func (o *option) IsSet() bool      { return o.given() }
func (o *option) IsBoolFlag() bool { return o.argument == "" }
func (o *option) String() string   { return "-" + o.name }

func (o *option) Set(value string) error {
	o.values = append(o.values, value)
	return nil
}

func (o *option) given() bool { return len(o.values) > 0 }

func (o *option) spellings() []string {
	if o.alias == "" {
		return []string{o.name}
	}
	return []string{o.name, o.alias}
}

// parseGiven parses the values in turn, so the last wins unless they add up.
func (o *option) parseGiven() error {
	for _, value := range o.values {
		err := o.parse(value)
		if _, named := errors.AsType[*job.OptionError](err); named {
			return err
		}
		if err != nil {
			return badOption(o.name, "%v", err)
		}
	}
	return nil
}

// overridden returns a warning if a value is ignored because another came later, or "".
func (o *option) overridden() string {
	if o.repeatable || len(slices.Compact(slices.Clone(o.values))) < 2 {
		return ""
	}
	return fmt.Sprintf("-%s is given more than once, and only the last counts: %q%s", o.name, o.values[len(o.values)-1], o.forSeveral)
}

func (o *option) withAdviceForSeveral(advice string) *option {
	o.forSeveral = "; " + advice
	return o
}

func (o *option) withAlias(alias string) *option {
	o.alias = alias
	return o
}

func (o *option) withDefault(text string) *option {
	o.fallback = text
	return o
}

func helpOption() *option { return &option{name: "help", alias: "h"} }

// valueOption stores what parse makes of the flag's value.
func valueOption[T any](dst *T, name, argument, usage string, parse func(string) (T, error)) *option {
	return &option{name: name, argument: argument, usage: usage, parse: func(value string) (err error) {
		*dst, err = parse(value)
		return err
	}}
}

func switchOption(dst *bool, name, usage string) *option {
	return valueOption(dst, name, "", usage, func(value string) (bool, error) {
		on, err := strconv.ParseBool(value)
		if err != nil {
			return false, fmt.Errorf("takes no value: write -%s alone", name)
		}
		return on, nil
	})
}

// intOption takes a decimal whole number of least or more. What dst holds
// beforehand is the default that help shows, unless it is 0.
func intOption(dst *int, name string, least int, usage string) *option {
	o := valueOption(dst, name, "N", usage, func(value string) (int, error) { return parseInt(value, least) })
	if *dst != 0 {
		o.fallback = strconv.Itoa(*dst)
	}
	return o
}

// choiceOption takes one of the choices. What dst holds beforehand is the default.
func choiceOption[T ~string](dst *T, name, usage string, choices ...T) *option {
	words := make([]string, len(choices))
	for i, choice := range choices {
		words[i] = string(choice)
	}
	o := valueOption(dst, name, strings.Join(words, "|"), usage, func(value string) (T, error) {
		if !slices.Contains(words, value) {
			return "", fmt.Errorf("%q is not a choice: give %s", value, listOr(words))
		}
		return T(value), nil
	})
	o.choices = words
	return o.withDefault(string(*dst))
}

func fileOption(dst *string, name, usage string) *option {
	return valueOption(dst, name, fileArgument, usage, parsePath)
}

func filesOption(dst *[]string, name, usage string) *option {
	return listOption(dst, name, fileArgument, usage, parsePath)
}

// listOption collects the values of a repeatable flag.
func listOption(dst *[]string, name, argument, usage string, parse func(string) (string, error)) *option {
	o := valueOption(dst, name, argument, usage, func(value string) ([]string, error) {
		item, err := parse(value)
		return append(*dst, item), err
	})
	o.repeatable = true
	return o
}
