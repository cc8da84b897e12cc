package problem

import "testing"

func TestDialectsOfMPS(t *testing.T) {
	const (
		body   = "NAME m\nROWS\n N c\n L r\nCOLUMNS\n x c 3 r 1\n y r 1\nRHS\n b r 4\nENDATA\n"
		costs  = "cost,,x,3 cost,,y,0 "
		limits = "max,r,,4 matrix,r,x,1 matrix,r,y,1 lower,,x,0 lower,,y,0"
	)
	checkReadings(t, []reading{
		{"sense in a comment", "*SENSE:Maximize\n" + body, "sense,,,max " + costs + limits, "as the comment *SENSE says"},
		{"OBJSENSE outranks it", "*SENSE:Maximize\nOBJSENSE\n MIN\n" + body, costs + limits, ""},
		{"H after the end", body + "NAME m\n* more\nQUADOBJ\n x x 2\n x y 1\nENDATA\n", costs + "quadratic,x,x,2 quadratic,y,x,1 " + limits, ""},
		{"both halves after the end", body + "QUADOBJ\n y x 1\n x y 1\nENDATA\n", costs + "quadratic,y,x,1 " + limits, ""},
		{"a second problem", body + body, costs + limits, "what follows ENDATA on line 10 is not read"},
		{"comments", "$ a model\nROWS $ all\n N c $cost\n L r *room\nCOLUMNS\n x c 3 r 1 $ two\n $ none\n y r 1 $r 5\nRHS $b\n b r 4 $\nENDATA $ done\n", costs + limits, ""},
		{"names with a dollar", "ROWS\n N $c\n L $r\nCOLUMNS\n $x $c 3 $r 1\nBOUNDS\n UP $b $x 2 $most\nENDATA",
			"cost,,$x,3 max,$r,,0 matrix,$r,$x,1 lower,,$x,0 upper,,$x,2", ""},
		{"continued columns", "ROWS\n N c\n L r\nCOLUMNS\n x c 3\n   r 1\n y c 0\n   r 1\nRHS\n b r 4\nENDATA", costs + limits, ""},
		{"continued in the fixed form", `ROWS
 N  c
 L  r
COLUMNS
    r 1       c                  3.0   $ a name like a row and a value
              r                  1.0                            $ more
ENDATA`, "cost,,r 1,3 max,r,,0 matrix,r,r 1,1 lower,,r 1,0", ""},
	})
}

func TestHugeLimitsAreNone(t *testing.T) {
	const want = "cost,,x,1 max,r,,inf matrix,r,x,1"
	checkReadings(t, []reading{
		{"CSV", "kind,row,column,value\ncost,,x,1\nmatrix,r,x,1\nmin,r,,-1e20\nmax,r,,1e30\nlower,,x,-1e30\nupper,,x,1e20", want, ""},
		{"LP", "min x\nst\n r: x <= 1e20\nbounds\n -1e30 <= x <= 1e999\nend", want, ""},
		{"MPS", "ROWS\n N c\n L r\nCOLUMNS\n x c 1 r 1\nRHS\n b r 1e20\nBOUNDS\n LO b x -1e20\nENDATA", want, ""},
		{"on the wrong side", "kind,row,column,value\ncost,,x,1\nlower,,x,1e25\nupper,,x,9e19", "cost,,x,1 upper,,x,9e+19", "the lower limit of x is 1e+25"},
	})
}
