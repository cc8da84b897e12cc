package main

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"frontier": main})
}

// TestScripts runs the files in testdata/script. Besides testscript's own commands, they may use exits and json.
// $SAVED is the folder of saved results and $EXAMPLES the repository's testdata.
func TestScripts(t *testing.T) {
	here, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "json": jsonHolds},
		Setup: func(env *testscript.Env) error {
			env.Setenv("SAVED", here+"/testdata/saved")
			env.Setenv("EXAMPLES", here+"/../../testdata")
			return nil
		},
	})
}

// exits runs a program and checks its exit status: exits 3 frontier solve model.csv.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	if status := statusOf(ts.Exec(args[1], args[2:]...)); strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, not %s", status, args[0])
	}
}

func statusOf(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

// jsonHolds checks values in a file of JSON, numbers to ten digits: json stdout corners.0.return=0.06 ray=null.
// The key "length" gives that of a list, and "absent" is the value of a key that is not there.
func jsonHolds(ts *testscript.TestScript, _ bool, args []string) {
	var document any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &document))
	for _, claim := range args[1:] {
		cut := strings.Index(claim, "=")
		got, want := lookUp(document, strings.Split(claim[:cut], ".")), claim[cut+1:]
		x, isNumber := got.(float64)
		if y, err := strconv.ParseFloat(want, 64); isNumber && err == nil && math.Abs(x-y) <= 1e-10*(1+math.Abs(y)) {
			continue
		}
		if text, _ := json.Marshal(got); got != want && string(text) != want {
			ts.Fatalf("%s is %s, not %s", claim[:cut], text, want)
		}
	}
}

func lookUp(value any, keys []string) any {
	if len(keys) == 0 {
		return value
	}
	switch value := value.(type) {
	case map[string]any:
		if member, ok := value[keys[0]]; ok {
			return lookUp(member, keys[1:])
		}
	case []any:
		if keys[0] == "length" {
			return float64(len(value))
		} else if k, err := strconv.Atoi(keys[0]); err == nil && k < len(value) {
			return lookUp(value[k], keys[1:])
		}
	}
	return "absent"
}
