package problem

import (
	"fmt"
	"strings"
	"testing"
)

// records gives a problem as the lines of its CSV, without the header.
func records(t *testing.T, f *File) string {
	t.Helper()
	var text strings.Builder
	if err := f.WriteCSV(&text); err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Fields(text.String())[1:], " ")
}

type reading struct{ name, text, want, remark string }

func checkReadings(t *testing.T, cases []reading) {
	t.Helper()
	for _, c := range cases {
		f, err := parse(c.text)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if got := records(t, f); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
		if got := strings.Join(append(f.Notes, f.Warnings...), "\n"); !strings.Contains(got, c.remark) || c.remark == "" && got != "" {
			t.Errorf("%s: the remarks are %q, want %q", c.name, got, c.remark)
		}
	}
}

func TestDialectsOfLP(t *testing.T) {
	checkReadings(t, []reading{
		{"brackets in names", "Maximize\n  2 w[a-b,1] + [ - 4 w[a-b,1] ^2 + 2 w[a-b,1] * v[0]]/2\nSubject To\n cap[0]: v[0] <= 1\n R1: <= 2\nBounds\n w[a-b,1] free\nEnd",
			`sense,,,max cost,,"w[a-b,1]",2 cost,,v[0],0 quadratic,"w[a-b,1]","w[a-b,1]",-4 quadratic,v[0],"w[a-b,1]",1 max,cap[0],,1 max,R1,,2 matrix,cap[0],v[0],1 lower,,v[0],0`, ""},
		{"a term a line", "\\* a model *\\\n\nmin \no:\n+3 ONE\n+ [\n+2 x(1) ^ 2\n] / 2\n\ns.t.\n\nc_l_c(1)_:\n+1 x(1)\n>= -2\n\nbounds\n   1 <= ONE <= 1\n   -inf <= x(1) <= +inf\nend\n",
			"cost,,ONE,3 cost,,x(1),0 quadratic,x(1),x(1),2 min,c_l_c(1)_,,-2 matrix,c_l_c(1)_,x(1),1 lower,,ONE,1 upper,,ONE,1", ""},
		{"empty sections", "min\n obj: \nst\n r0: +1 x = +4\nbounds\n x = 4\nbin\ngen\nsemi\nend", "cost,,x,0 equal,r0,,4 matrix,r0,x,1 lower,,x,4 upper,,x,4", ""},
		{"no spaces", "MIN\n3x+2e1y-2e+x+.5*y+1e0\nST\ncap-1:x+y+1=<5\n-x>-1E+30\n2>=y\nEND",
			"cost,,x,4 cost,,y,20.5 cost,,e,-2 constant,,,1 max,cap-1,,4 max,r2,,inf max,r3,,2 matrix,cap-1,x,1 matrix,r2,x,-1 matrix,cap-1,y,1 matrix,r3,y,1 lower,,x,0 lower,,y,0 lower,,e,0", ""},
		{"products in any order", "min x*y + 0.5 [ y*x + x*x ]\nend", "cost,,x,0 cost,,y,0 quadratic,x,x,1 quadratic,y,x,1.5 lower,,x,0 lower,,y,0", ""},
		{"keywords as names", "Minimize\n bin + 2 end + 5\nSubject To\n end: x\n >= 1\n bin - end >= 0\nBounds\n bin free\n end <= 3\nEnd",
			"cost,,bin,1 cost,,end,2 cost,,x,0 constant,,,5 min,end,,1 min,r2,,0 matrix,r2,bin,1 matrix,r2,end,-1 matrix,end,x,1 lower,,end,0 lower,,x,0 upper,,end,3", ""},
		{"a keyword as the objective", "Minimize\n gen\nSubject To\n c: bin\n >= 1\nEnd", "cost,,gen,1 cost,,bin,0 min,c,,1 matrix,c,bin,1 lower,,gen,0 lower,,bin,0", ""},
		{"signs in names", "\\ LP format - for model browsing.\nMinimize\n a->b - 2nd\nEnd", "cost,,a->b,1 cost,,2nd,-1 lower,,a->b,0 lower,,2nd,0", "a->b is one name"},
		{"one line", "Minimize a subject to a >= 1 bounds a <= 2 end", "cost,,a,1 min,r1,,1 matrix,r1,a,1 lower,,a,0 upper,,a,2", ""},
		{"rows of one name", "min\nst\n c: x >= 1\n c: 0 >= -1\n x <= 3\n r3: x <= 4\nend",
			"cost,,x,0 min,c,,1 min,c#2,,-1 max,r3',,3 max,r3,,4 matrix,c,x,1 matrix,r3',x,1 matrix,r3,x,1 lower,,x,0", "several rows are called c"},
		{"misspelt bound", "min\n steel\nbounds\n stel >= 1\nend", "cost,,steel,1 cost,,stel,0 lower,,steel,0 lower,,stel,1", "f:4: stel is in neither the objective nor a row; did you mean steel?"},
		{"text after the end", "min x\nend\nx <= 1", "cost,,x,1 lower,,x,0", "what follows End on line 2 is not read"},
		{"a CSV with a title", "Minimize cost\nkind,row,column,value\ncost,,x,1\n", "cost,,x,1", ""},
	})
}

func TestRefusalsOfLP(t *testing.T) {
	for _, c := range [][3]string{
		{"End", "", "ends without End"},
		{"End", "Generals\n y\nEnd", "f:13: y is listed among integer variables"},
		{"End", "Semi-Continuous\n y\nEnd", "semicontinuous variables"},
		{"End", "SOS\n s1: S1:: y:1\nEnd", "special ordered sets"},
		{"End", "General Constraints\n g: y = MAX ( z , 1 )\nEnd", "general constraints"},
		{"+ z <= 6", "+ [ z ^ 2 ] <= 6", "f:7: this constraint is quadratic"},
		{"3 <= - x_1 + z <= 6", "y = 1 -> z <= 6", "indicator constraint"},
		{"+ z <= 6", "<= 6 z", `f:7: "z" follows the constraint's limit`},
		{"+ z <= 6", "<= 6 - z", `f:7: "-" follows the constraint's limit`},
		{"+ z <= 6", "<= z", "f:7: a number, alone on its side"},
		{"+ z <= 6", "+ z >= 6", "point the same way"},
		{"2 <= 2 x_1 + y <= 5", "2 x_1 + y", `f:7: +, -, <=, >= or = is missing before "tied:"`},
		{"1.5 x_1", "1,5 x_1", `f:3: +, - or a section`},
		{"1.5 x_1", "1e999 x_1", "must be finite"},
		{"1.5 x_1", "1.5 101", "f:3: the number 101 follows a coefficient"},
		{"y ^ 2", "y ^ 3", "f:4: the power 2"},
		{"] / 2", "", "+, - or ]"},
		{"] / 2", "] / 0", "the divisor"},
		{"y free", "y fre", "f:10: <=, >=, = or free"},
		{"Minimize", "Minimize multi-objectives", "several objectives"},
		{"Minimize", "max: y;", "lp_solve"},
	} {
		if _, err := parse(strings.Replace(sample(t, "model.lp"), c[0], c[1], 1)); !strings.Contains(fmt.Sprint(err), c[2]) {
			t.Errorf("%q gives %v, want %s", c[1], err, c[2])
		}
	}
}
