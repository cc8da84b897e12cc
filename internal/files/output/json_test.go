package output

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestNumbersReadBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for k := range 20000 {
		x := math.Float64frombits(random.Uint64())
		if k%2 == 0 {
			x = random.NormFloat64() * math.Pow10(random.IntN(30)-12)
		}
		var back float64
		text := AppendNumber(nil, x)
		if err := json.Unmarshal(text, &back); err != nil || back != x && !math.IsNaN(x) {
			t.Fatalf("%v is written as %s and read as %v, error %v", x, text, back, err)
		}
	}
}

func TestStringsReadBack(t *testing.T) {
	for written, want := range map[string]string{`a"b\c`: `a"b\c`, "tab\t\x00\n": "tab\t\x00\n", "Nestlé 日本": "Nestlé 日本", "bad\xff": "bad\ufffd"} {
		var back string
		if err := json.Unmarshal(AppendString(nil, written), &back); err != nil || back != want {
			t.Errorf("%q is read as %q, error %v", written, back, err)
		}
	}
}

// counter streams the numbers below its limit, and records how far it got.
type counter struct {
	limit   int
	reached *int
}

func (c counter) Elements() iter.Seq[any] {
	return func(yield func(any) bool) {
		for *c.reached < c.limit && yield(*c.reached) {
			*c.reached++
		}
	}
}

type counted struct {
	List  counter `json:"list"`
	Count int     `json:"count"`
}

func newCounted(limit int) *counted {
	c := new(counted)
	c.List = counter{limit, &c.Count}
	return c
}

func TestDocumentFollowsItsTags(t *testing.T) {
	type Embedded struct {
		Format int `json:"format"`
	}
	document := struct {
		Embedded
		End     float64        `json:"end"`
		Empty   []float64      `json:"empty"`
		Omitted []string       `json:"omitted,omitzero"`
		Missing *int           `json:"missing"`
		Weights Named          `json:"weights"`
		Map     map[string]int `json:"map"`
		Hidden  int            `json:"-"`
	}{Embedded: Embedded{1}, End: math.Inf(1), Weights: Named{[]string{"B", "Z", "A"}, []float64{0.25, 0, 0.75}}, Map: map[string]int{"b": 2, "a": 1}}
	var text bytes.Buffer
	if err := WriteJSON(&text, document); err != nil {
		t.Fatal(err)
	}
	want := `{"format": 1,
 "end": null,
 "empty": [],
 "missing": null,
 "weights": {"B":0.25,"A":0.75},
 "map": {"a":1,"b":2}}
`
	if text.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &text, want)
	}
}

func TestStreamKeepsItsOrderAndLaterFieldsSeeItsEnd(t *testing.T) {
	for _, n := range []int{0, 1, 5, 10000} {
		t.Run(strconv.Itoa(n), func(t *testing.T) {
			var text bytes.Buffer
			var back struct {
				List  []int
				Count int
			}
			if err := errors.Join(WriteJSON(&text, newCounted(n)), json.Unmarshal(text.Bytes(), &back)); err != nil {
				t.Fatal(err)
			}
			if len(back.List) != n || back.Count != n {
				t.Fatalf("%d elements and a count of %d", len(back.List), back.Count)
			}
			for k, element := range back.List {
				if element != k {
					t.Fatalf("element %d is %d", k, element)
				}
			}
		})
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestStreamStopsWhenWritingFails(t *testing.T) {
	document := newCounted(1e6)
	if err := WriteJSON(fullDisk{}, document); !errors.Is(err, io.ErrShortWrite) || document.Count == 1e6 {
		t.Errorf("error %v after %d elements", err, document.Count)
	}
}
