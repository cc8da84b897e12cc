package qpfile_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/frontier/frontier/activeset"
	"github.com/frontier/frontier/activeset/qpfile"
	"github.com/frontier/frontier/parametric"
)

// This reads a model in the LP format, and follows its solution as the capacity grows.
func Example() {
	const model = `Minimize
 cost: - 3 x + [ 2 x ^ 2 + 2 x * y + 2 y ^ 2 ] / 2
Subject To
 capacity: x + y <= 1
End`
	file, err := qpfile.Read(strings.NewReader(model), "model.lp", nil)
	if err != nil {
		log.Fatal(err)
	}
	moves := "kind,row,column,value\nd_rhs,capacity,,1\n"
	if err := file.ReadDirection(strings.NewReader(moves), "moves.csv", nil); err != nil {
		log.Fatal(err)
	}
	path, err := parametric.Trace(context.Background(), file.Problem, file.Direction, 0, 2, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range path.Segments {
		fmt.Printf("from t = %.1f: %s = %.1f\n", s.From, file.Problem.Variables[0], s.X[0])
	}
	// Output:
	// from t = 0.0: x = 1.0
	// from t = 0.5: x = 1.5
}

func ExampleOpen() {
	file, err := qpfile.Open("../../testdata/papers/wolfe-short.csv", nil)
	if err != nil {
		log.Fatal(err)
	}
	result, err := activeset.Solve(context.Background(), file.Problem, &activeset.Options{Start: file.Start})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.2f\n", result.Status, result.Objective)
	// Output: optimal: -1.75
}

func ExampleFile_WriteCSV() {
	file := qpfile.File{Problem: &activeset.Problem{
		H:    mat.NewSymDense(2, []float64{2, 0, 0, 0}),
		Cost: []float64{-3, 1},
		A:    mat.NewDense(1, 2, []float64{1, -1}),
		Max:  []float64{1},
	}}
	if err := file.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// kind,row,column,value
	// cost,,x1,-3
	// cost,,x2,1
	// quadratic,x1,x1,2
	// max,r1,,1
	// matrix,r1,x1,1
	// matrix,r1,x2,-1
}
