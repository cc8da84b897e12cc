package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/files/table"
)

const sectionKey = "section"

// section adds flags that the help lists together under a title.
func section(cmd *cobra.Command, title string, add func(*pflag.FlagSet)) {
	flags := pflag.NewFlagSet(title, pflag.ContinueOnError)
	flags.SortFlags, cmd.Flags().SortFlags = false, false
	add(flags)
	flags.VisitAll(func(f *pflag.Flag) {
		f.Annotations = map[string][]string{sectionKey: {title}}
		cmd.Flags().AddFlag(f)
		if c, ok := f.Value.(*choice); ok {
			complete(cmd, f.Name, c.options)
		} else if f.Value.Type() == "string" {
			f.Value = singleName{f.Value}
		}
	})
}

// checkApplies refuses a flag that is given where it would have no effect.
func checkApplies(cmd *cobra.Command, flag string, applies bool, needs string) error {
	if cmd.Flags().Changed(flag) && !applies {
		return fmt.Errorf("--%s needs %s", flag, needs)
	}
	return nil
}

// complete has the shell offer these values for a flag.
func complete(cmd *cobra.Command, flag string, values []string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}

func setUpHelp(root *cobra.Command) {
	root.SetVersionTemplate("frontier {{.Version}}\n")
	root.SetFlagErrorFunc(explainFlagError)
	root.SetUsageFunc(func(cmd *cobra.Command) error {
		_, err := fmt.Fprint(cmd.OutOrStderr(), usage(cmd))
		return err
	})
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Short = "Write a completion script for bash, zsh, fish or PowerShell"
		completion.Example = "  source <(frontier completion bash)"
		completion.Args = cobra.ArbitraryArgs
		completion.RunE = func(*cobra.Command, []string) error {
			return errors.New("completion needs a shell: bash, zsh, fish or powershell")
		}
	}
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Example = "  frontier help trace"
		help.Args = func(_ *cobra.Command, args []string) error {
			_, _, err := root.Find(args)
			return err
		}
	}
}

func usage(cmd *cobra.Command) string {
	text := "Usage:\n  " + cmd.UseLine() + "\n"
	if cmd.HasAvailableSubCommands() {
		text = "Usage:\n  " + cmd.CommandPath() + " COMMAND [flags]\n\nCommands:\n"
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				text += fmt.Sprintf("  %-11s %s\n", sub.Name(), sub.Short)
			}
		}
	}
	if cmd.HasExample() {
		text += "\nExamples:\n" + cmd.Example + "\n"
	}
	var titles []string
	sections := make(map[string]*pflag.FlagSet)
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		title := append(slices.Clone(f.Annotations[sectionKey]), "Flags")[0]
		if sections[title] == nil {
			titles, sections[title] = append(titles, title), pflag.NewFlagSet(title, pflag.ContinueOnError)
			sections[title].SortFlags = false
		}
		sections[title].AddFlag(f)
	})
	for _, title := range titles {
		text += "\n" + title + ":\n" + sections[title].FlagUsagesWrapped(110)
	}
	return text
}

func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		if near := table.Nearest(unknown.GetSpecifiedName(), names); near != "" {
			return fmt.Errorf("%w; did you mean --%s?", err, near)
		}
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return fmt.Errorf("--%s %s: %w", invalid.GetFlag().Name, cmp.Or(invalid.GetValue(), `""`), plainCause(invalid))
	}
	return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
}

// plainCause says what is wrong with a value that one of pflag's own types has refused.
func plainCause(invalid *pflag.InvalidValueError) error {
	cause, kind := invalid.Unwrap(), invalid.GetFlag().Value.Type()
	switch _, fromParser := errors.AsType[*strconv.NumError](cause); {
	case kind == "stringSlice":
		return errors.New("write a list with commas between its items, and double quotes around an item that holds a comma")
	case !fromParser:
		return cause
	case errors.Is(cause, strconv.ErrRange):
		return errors.New("the number is too large")
	case kind == "bool":
		return errors.New("it must be true or false, or be given with no value")
	case strings.HasPrefix(kind, "uint"):
		return errors.New("it must be a whole number, and not negative")
	case strings.HasPrefix(kind, "float"):
		return errors.New("it must be a number")
	}
	return errors.New("it must be a whole number")
}

// oneFile accepts exactly one argument, and says what it is for.
func oneFile(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fmt.Errorf("%s needs %s; see %s --help", cmd.Name(), what, cmd.CommandPath())
		} else if len(args) > 1 {
			return fmt.Errorf("%s takes one file, and was given %d: %s", cmd.Name(), len(args), strings.Join(args, " "))
		}
		return nil
	}
}
