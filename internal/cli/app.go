// Package cli is the command line: the commands, their flags and their help.
// Flags that commands share are in flags_GROUP.go, and a command's own in COMMAND_flags.go.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"syscall"

	urfave "github.com/urfave/cli/v2"

	"seqjoin/internal/cli/console"
	"seqjoin/join/job"
)

// The exit codes.
const (
	exitOK         = 0
	exitFailure    = 1
	exitUsage      = 2
	exitClosedPipe = 128 + int(syscall.SIGPIPE)
)

// A command is one subcommand, described once for parsing, help, the manual
// page and completion.
type command struct {
	name     string
	summary  string // one line, without a full stop
	synopsis string // what follows the name
	about    string
	examples []example
	groups   []optionGroup
	operands []string // if any, exactly one of them is required

	// action runs once the options are parsed.
	action func(ctx context.Context, operand string) error
}

// An example is a command line and what it is for.
type example struct{ purpose, line string }

func commands() []*command {
	return []*command{
		runCommand(),
		clusterCommand(),
		splitCommand(),
		tuneCommand(),
		generateCommand(),
		completionCommand(),
		manCommand(),
	}
}

// A usageError is a command line that cannot work.
type usageError string

func (e usageError) Error() string { return string(e) }

// Main runs a command line, and returns its exit code.
func Main(args []string) int {
	defer console.Drain()
	return reportError(runGuarded(commands(), args))
}

// runGuarded turns a panic into an error that holds its stack, for the user to report.
func runGuarded(all []*command, args []string) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal error in version %s: %v\n\n%s", version(), fault, debug.Stack())
		}
	}()
	return newApp(all).Run(args)
}

func reportError(err error) int {
	switch {
	case err == nil:
		return exitOK
	case errors.Is(err, syscall.EPIPE):
		return exitClosedPipe
	}
	console.Say(err.Error())
	var usage usageError
	var option *job.OptionError
	if errors.As(err, &usage) || errors.As(err, &option) {
		return exitUsage
	}
	return exitFailure
}

func newApp(all []*command) *urfave.App {
	help, showVersion := helpOption(), &option{name: "version"}
	app := &urfave.App{
		Name:           "seqjoin",
		HideHelp:       true,
		HideVersion:    true,
		Flags:          []urfave.Flag{help, showVersion},
		OnUsageError:   explainFlagError("seqjoin", []*option{help, showVersion}),
		ExitErrHandler: func(*urfave.Context, error) {},
		Action: func(c *urfave.Context) error {
			if showVersion.given() {
				return printText("seqjoin " + version() + "\n")
			}
			return withoutCommand(all, c.Args(), help.given())
		},
	}
	for _, cmd := range all {
		app.Commands = append(app.Commands, cmd.parser(help))
	}
	return app
}

// withoutCommand answers a command line that starts with no known command.
func withoutCommand(all []*command, args urfave.Args, helpWanted bool) error {
	name := args.First()
	if name == "help" {
		name, helpWanted = args.Get(1), true
	}
	if name == "" {
		if helpWanted {
			return printText(overview(all))
		}
		return usageError("give a command\n\n" + strings.TrimSpace(overview(all)))
	}
	var names []string
	for _, cmd := range all {
		if cmd.name == name {
			return printText(cmd.help())
		}
		names = append(names, cmd.name)
	}
	return usageError(fmt.Sprintf("%q is not a command: give %s", name, listOr(names)))
}

func (cmd *command) options() []*option {
	var all []*option
	for _, group := range cmd.groups {
		all = append(all, group.options...)
	}
	return all
}

// parser returns the command as urfave/cli takes it. The help flag is the one
// of the whole program, so that it counts before and after the command's name.
func (cmd *command) parser(help *option) *urfave.Command {
	options := cmd.options()
	flags := []urfave.Flag{help}
	for _, o := range options {
		flags = append(flags, o)
	}
	return &urfave.Command{
		Name:         cmd.name,
		Flags:        flags,
		HideHelp:     true,
		OnUsageError: explainFlagError("seqjoin "+cmd.name, cmd.visibleOptions()),
		Action: func(c *urfave.Context) error {
			if help.given() {
				return printText(cmd.help())
			}
			if err := cmd.checkOperands(c.Args().Slice()); err != nil {
				return err
			}
			for _, o := range options {
				if err := o.parseGiven(); err != nil {
					return err
				}
			}
			for _, o := range options {
				if warning := o.overridden(); warning != "" {
					console.Say("warning: " + warning)
				}
			}
			return cmd.action(c.Context, c.Args().First())
		},
	}
}

func printText(text string) error {
	_, err := os.Stdout.WriteString(text)
	return err
}
