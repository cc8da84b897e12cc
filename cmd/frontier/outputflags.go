package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/frontier/frontier/internal/files/exchange"
	"github.com/frontier/frontier/internal/files/output"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/internal/report/chart"
	"github.com/frontier/frontier/internal/report/document"
)

// The formats of results with a figure, and of those that have a page as well.
var (
	figureFormats = []string{"csv", "json", "xlsx", "png", "svg", "pdf"}
	pageFormats   = []string{"csv", "json", "xlsx", "png", "svg", "pdf", "html"}
)

// outputFlags say where a result goes.
type outputFlags struct {
	json         bool
	title        string
	files, plots []string
	// formats and views are what the command can write and draw.
	formats, views []string
}

// register adds --json, --out and, if there are views to choose from, --plot. The default view comes first.
func (o *outputFlags) register(cmd *cobra.Command, formats []string, views ...string) {
	o.formats, o.views = formats, views
	section(cmd, "Output", func(flags *pflag.FlagSet) {
		flags.BoolVar(&o.json, "json", false, "print JSON in place of the table")
		flags.StringArrayVarP(&o.files, "out", "o", nil, "also write a `FILE`, by its extension: ."+strings.Join(formats, " .")+" (repeatable)")
		if slices.Contains(formats, "pdf") {
			flags.StringVar(&o.title, "title", "", "`TEXT` to head figures, pages and reports with")
		}
		if len(views) > 1 {
			flags.StringArrayVar(&o.plots, "plot", nil, "`NAME` of the figure: "+strings.Join(views, ", ")+" (once, or once for each picture)")
		}
	})
	if len(views) > 1 {
		complete(cmd, "plot", views)
	}
}

// check finds what is wrong with the output flags before any work is done.
func (o *outputFlags) check(cmd *cobra.Command, args []string) error {
	defer discardDraftsOnInterrupt()()
	inputs := possibleInputs(cmd, args)
	pictures := 0
	for k, file := range o.files {
		format := output.Format(file)
		if !slices.Contains(o.formats, format) && format != exchange.Format {
			return fmt.Errorf("--out %s: %s writes files that end in .%s", file, cmd.Name(), strings.Join(o.formats, ", ."))
		}
		if output.IsFigure(format) {
			if len(o.plots) > 0 && o.plots[min(pictures, len(o.plots)-1)] == document.ReportPlot && format != "pdf" {
				return fmt.Errorf("--plot report has several pages, so it needs a .pdf and not %s; a .html file is the same report", file)
			}
			pictures++
		}
		if hasPath(o.files[:k], file) {
			return fmt.Errorf("--out %s is given twice", file)
		}
		if err := output.CheckFile(file, inputs); err != nil {
			return err
		}
	}
	for _, plot := range o.plots {
		if !slices.Contains(o.views, plot) {
			return fmt.Errorf("--plot %s: choose from %s", plot, strings.Join(o.views, ", "))
		}
	}
	switch {
	case o.title != "" && !o.json && !slices.ContainsFunc(o.files, func(file string) bool { return output.Format(file) != "csv" }):
		return errors.New("--title needs something to head; add --out report.html (or .pdf, .xlsx, .png)")
	case slices.Equal(o.plots, []string{document.ReportPlot}) && (o.wants("html") || o.wants("xlsx")): // they are the report already
	case len(o.plots) > 0 && pictures == 0:
		return errors.New("--plot needs a picture to draw in; add --out figure.png (or .svg, .pdf)")
	case len(o.plots) > 1 && len(o.plots) != pictures:
		return fmt.Errorf("--plot is given %d times for %s; give it once, or once for each", len(o.plots), output.Count(pictures, "picture"))
	}
	return nil
}

// hasPath reports whether path is one of paths, however each is spelt. The files need not exist.
func hasPath(paths []string, path string) bool {
	absolute := func(path string) string {
		whole, _ := filepath.Abs(path)
		return cmp.Or(whole, path)
	}
	return slices.ContainsFunc(paths, func(other string) bool { return absolute(other) == absolute(path) })
}

// possibleInputs lists every word of the command line that could name a file to read, so that no flag is forgotten.
func possibleInputs(cmd *cobra.Command, args []string) []string {
	words := slices.Clone(args)
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if f.Value.Type() == "string" && f.Name != "title" {
			words = append(words, f.Value.String())
		}
	})
	for k, word := range words {
		words[k] = table.Path(word)
	}
	return words
}

// wants reports whether a file of the format was asked for.
func (o *outputFlags) wants(format string) bool {
	return slices.ContainsFunc(o.files, func(file string) bool { return output.Format(file) == format })
}

// noteMissingLetters points out a name or a title that the font of PNG and PDF cannot write.
func (o *outputFlags) noteMissingLetters(cmd *cobra.Command, names []string) {
	if !o.wants("pdf") && !o.wants("png") {
		return
	}
	for _, name := range append([]string{o.title}, names...) {
		if !chart.Drawable(name) {
			tell(cmd, "note", "PDF and PNG show the letters of "+name+" as codes; SVG and the page show them all, and a browser can print the page")
			return
		}
	}
}

// dropPictures takes back the figures and pages of a result that has nothing to draw.
func (o *outputFlags) dropPictures(cmd *cobra.Command) {
	o.keepFiles(cmd, "there is nothing to draw", func(format string) bool { return !output.IsFigure(format) && format != "html" })
}

// keepFiles takes back the files of other formats, and says why, since an older file of the same name stays.
func (o *outputFlags) keepFiles(cmd *cobra.Command, why string, keep func(format string) bool) {
	o.files = slices.DeleteFunc(o.files, func(file string) bool {
		dropped := !keep(output.Format(file))
		if dropped {
			tell(cmd, "note", file+" is not written: "+why)
		}
		return dropped
	})
}

// emit writes the files and prints the result. A file that fails does not cost the user the others, or the table.
// Warnings go to standard error, and with --json so do the assumptions that the table would have shown.
func (o *outputFlags) emit(cmd *cobra.Command, doc *output.Document, about *document.About) error {
	about.Title = cmp.Or(strings.TrimSpace(o.title), about.Title)
	if o.json {
		tell(cmd, "note", about.Assumptions...)
	}
	written, saveErr := o.save(cmd, doc)
	err := o.print(cmd, doc)
	tell(cmd, "warning", about.Warnings...)
	if len(written) > 0 {
		cmd.PrintErrln("Wrote " + output.Printable(strings.Join(written, ", ")))
	}
	return errors.Join(saveErr, err)
}

func (o *outputFlags) print(cmd *cobra.Command, doc *output.Document) error {
	if !o.json {
		var text output.Text
		doc.Text(&text)
		_, err := io.WriteString(cmd.OutOrStdout(), text.String())
		return err
	}
	if !isTerminal(cmd.OutOrStdout()) {
		defer startProgress(cmd, "writing JSON", 0).stop()
	}
	return output.WriteJSON(cmd.OutOrStdout(), doc.JSON)
}

func (o *outputFlags) save(cmd *cobra.Command, doc *output.Document) (written []string, err error) {
	if len(o.files) == 0 {
		return nil, nil
	}
	defer discardDraftsOnInterrupt()()
	plots := o.plots
	for _, file := range o.files {
		var plot string
		if output.IsFigure(output.Format(file)) && len(plots) > 0 {
			if plot = plots[0]; len(plots) > 1 {
				plots = plots[1:]
			}
		}
		bar := startProgress(cmd, "writing "+output.Printable(file), 0)
		saveErr := doc.Save(file, plot)
		bar.stop()
		if err = errors.Join(err, saveErr); saveErr == nil {
			written = append(written, file)
		}
	}
	return written, err
}

// tell prints notes or warnings on standard error.
func tell(cmd *cobra.Command, kind string, lines ...string) {
	for _, line := range lines {
		cmd.PrintErrln(kind + ": " + output.Printable(line))
	}
}
