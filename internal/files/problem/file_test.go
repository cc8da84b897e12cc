package problem

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/internal/files/table"
	"github.com/frontier/frontier/parametric"
)

var samples = []string{"model.csv", "fixed.qps", "free.mps", "model.lp"}

func sample(t testing.TB, name string) string {
	content, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(content), "\r", "")
}

func parse(text string) (*File, error) {
	return Read(table.File{Name: "f", Reader: strings.NewReader(text)})
}

func TestFormatsAgree(t *testing.T) {
	inf := math.Inf(1)
	for _, name := range samples {
		f, err := Read(table.File{Name: "testdata/" + name})
		if err != nil {
			t.Fatal(err)
		}
		p := f.Problem
		got := []any{mat.DenseCopyOf(p.H).RawMatrix().Data, mat.DenseCopyOf(p.A).RawMatrix().Data, p.Cost, p.Constant, p.Min, p.Max, p.Lower, p.Upper,
			strings.ReplaceAll(fmt.Sprintf("%q %q", p.Variables, p.Rows), "_", " "), f.Maximize}
		want := []any{[]float64{8, 2, 0, 2, 10, 0, 0, 0, 0}, []float64{2, 1, 0, -1, 0, 1}, []float64{1.5, -2, 0}, 4.0, []float64{2, 3}, []float64{5, 6},
			[]float64{0, -inf, -inf}, []float64{20, inf, -1}, `["x 1" "y" "z"] ["at least" "tied"]`, name == "free.mps"}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestStartAndDirection(t *testing.T) {
	f, err := parse(sample(t, "model.csv") + "start,,y,3\nd_rhs,tied,,2\nquadratic,y,x 1,2\nupper,,yy,1\n")
	if err != nil {
		t.Fatal(err)
	}
	nan := math.NaN()
	if diff := cmp.Diff([]any{[]float64{nan, 3, nan, nan}, parametric.Direction{RHS: []float64{0, 2}}, 2.0},
		[]any{f.Start, f.Direction, f.Problem.H.At(0, 1)}, cmpopts.EquateNaNs()); diff != "" {
		t.Error(diff)
	}
	if notes := fmt.Sprint(f.Notes); !strings.Contains(notes, "f:23: yy is in neither the objective nor a row; did you mean y?") {
		t.Errorf("notes: %s", notes)
	}

	if f, err = parse("kind,row,column,value\nd_cost,,x,1"); err != nil || !strings.Contains(fmt.Sprint(f.Notes), "pass it as --direction") {
		t.Errorf("a direction read as a problem: %+v, %v", f, err)
	}

	if f, err = parse(sample(t, "free.mps")); err != nil {
		t.Fatal(err)
	}
	direct := func(lines string) error {
		return f.ReadDirection(table.File{Reader: strings.NewReader("kind,row,column,value\n" + lines)})
	}
	if err := direct("d_cost,,y,1\nd_upper,,z,2"); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(parametric.Direction{Cost: []float64{0, -1, 0}, Upper: []float64{0, 0, 2}}, f.Direction); diff != "" {
		t.Errorf("the direction of a maximised problem: %s", diff)
	}
	for lines, want := range map[string]string{"d_rhs,tide,,1": "did you mean tied?", "cost,,y,1": "only d_cost"} {
		if err := direct(lines); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gives %v", lines, err)
		}
	}
}

func TestLargeProblemsStaySparse(t *testing.T) {
	text := "kind,row,column,value\n"
	for j := range largestDense {
		text += fmt.Sprintf("quadratic,x%d,x%[1]d,2\nmatrix,sum,x%[1]d,1\n", j)
	}
	f, err := parse(text)
	if err != nil {
		t.Fatal(err)
	}
	_, sparseH := f.Problem.H.(*activeset.SparseSym)
	if _, sparseA := f.Problem.A.(*activeset.Sparse); !sparseH || !sparseA {
		t.Errorf("H is a %T and A a %T", f.Problem.H, f.Problem.A)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range [][4]string{
		{"model.csv", "lower,,y", "lowr,,y", `f:18: there is no kind "lowr"; did you mean lower?`},
		{"model.csv", "cost,,y,-2", "cost,y,,-2", "f:3: cost takes a variable in column"},
		{"model.csv", "cost,,y,-2", "cost,,y,inf", "f:3: the value for cost of y"},
		{"model.csv", "cost,,y,-2", "cost,,y,-2,5", "f:3: column 5"},
		{"model.csv", "max,tied", "equal,tied", "f:15: equal of tied is 6, but line 14"},
		{"model.csv", "quadratic,y,y", "quadratic,y,x 1", "H is not symmetric"},
		{"model.csv", "matrix,tied,z", "matrix,tied,x 1", "f:13: the entry for tied and x 1 is given twice"},
		{"model.csv", "upper,,z,-1", "upper,,z", "f:19: the value for upper of z is empty"},
		{"free.mps", " z tied", " M 'MARKER' 'INTORG'\n z tied", "f:14: this MARKER begins integer variables"},
		{"free.mps", "PL b", "BV b", "f:24: a bound of type BV"},
		{"free.mps", " z tied", " z tide", `f:14: there is no row "tide"; did you mean tied?`},
		{"free.mps", "y y -10", "y y nan", `f:31: the value for y is "nan"`},
		{"free.mps", "QMATRIX", "QUADOBJ", "name the section QMATRIX"},
		{"free.mps", " y x_1 -2\n", "", "name the section QUADOBJ"},
		{"free.mps", "QMATRIX", "QCMATRIX tied", "quadratic constraints"},
		{"free.mps", "BOUNDS", "BOUND", "did you mean BOUNDS?"},
		{"free.mps", "ENDATA", "", "ends without ENDATA"},
		{"fixed.qps", "0.2D+2", "0.2Q+2", `f:18: the value for x 1 is "0.2Q+2"`},
	} {
		if _, err := parse(strings.Replace(sample(t, c[0]), c[1], c[2], 1)); !strings.Contains(fmt.Sprint(err), c[3]) {
			t.Errorf("%q gives %v, want %s", c[2], err, c[3])
		}
	}
}

func FuzzProblem(f *testing.F) {
	for _, name := range samples {
		f.Add(sample(f, name))
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := parse(text)
		if err != nil {
			return
		}
		p := file.Problem
		if n := len(p.Variables); n == 0 || len(p.Cost) != n || len(p.Lower) != n || len(p.Upper) != n || len(p.Min) != len(p.Rows) {
			t.Fatalf("sizes disagree: %+v", p)
		}
		if values := fmt.Sprint(p.Cost, p.Constant, p.Lower, p.Upper, p.Min, p.Max); strings.Contains(values, "NaN") {
			t.Fatal(values)
		}
	})
}
