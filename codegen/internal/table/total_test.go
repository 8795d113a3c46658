package table

import (
	"strings"
	"testing"
)

func TestTotals(t *testing.T) {
	one, two := Options{Fields: []string{"k", "v"}, Keys: 1}, Options{Fields: []string{"k", "j", "v"}, Keys: 2}
	for _, c := range []struct {
		options    Options
		text, want string
	}{
		{one, "k,v\nA,10\nB,20\nTotal,30\n", `f:4:1: warning: the row "Total" sums the others`},
		{one, "k;v\nBonn;1.000,5\nKöln;2,25\nSumme;1.002,75\n", `"Summe"`},
		{one, "k\tv\n東京\t1\n大阪\t2\n合計\t3\n", `"合計"`},
		{one, "k|v\nИТОГО|3\nМосква|1\nКазань|2\n", `f:2:1: warning: the row "ИТОГО"`},
		{one, "k,v\nOslo,3.3\nBonn,3.3\nRoma,3.3\nTotal,10\nsource,1\n", `"Total"`},
		{one, "k,v\n1,5\n2,6\nCyfanswm,11\n", `"Cyfanswm"`},
		{one, "k,v\nOslo,1\nBonn,20\nRoma,300\nLyon,4\nIomlán,325\n", `"Iomlán"`},
		{two, "k,j,v\nA,x,1\nA,y,1\nB,x,5\nB,y,2\nB,Subtotal,7\nC,x,4\n", `"B", "Subtotal"`},
		{two, "k,x,y\nA,1,2\nB,4,8\nAll,5,10\n", `the row "All"`},
		{two, "k,x,y,Total\nA,1,2,3\nB,4,8,12\n", `f:1:7: warning: the column "Total"`},
		{one, "k,v\nA,10\nB,20\nC,30\n", ""},
		{one, "k,v\n1,1\n2,1\n3,2\n4,4\n5,8\n", ""},
		{one, "k,v\nspring,10\nwinter,20\nsummer,30\n", ""},
		{one, "k,v\nShell,10\nBP,20\nTotal,25\n", ""},
		{one, "k,v\nA,0\nB,0\nTotal,0\n", ""},
		{two, "k,j,v\nA,x,1\nA,y,1\nB,x,1\nC,x,1\nB,y,4\n", ""},
	} {
		c.options.KeysChecked = true
		table, err := Decode("f", []byte(c.text), c.options)
		must(t, err)
		if got := warnings(table); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}

func TestANamedTotalMakesNoMemberOfASet(t *testing.T) {
	for text, refused := range map[string]bool{
		"k,x,y\nA,1,2\nB,4,8\nAll,5,10\n": true, "k,x,y,Total\nA,1,2,3\nB,4,8,12\n": true, "k,j,v\nA,x,1\nA,y,2\nA,Sum,3\n": true,
		"k,j,v\nA,x,1\nA,y,2\nA,Total,7\n": false, "k,j,v\nA,1,5\nA,2,6\nA,Cyfanswm,11\n": false,
		"k,j,v\nA,BP,50\nA,Eni,49\nA,Total,100\n": false, "k,x,y,z\nBP,1,2,3\nEni,4,8,9\nTotal,5,3,1\n": false,
		"k,j,v\nA,x,1\nA,y,2\nA,overall,3\n": false,
	} {
		named := func(symbol string) bool { return symbol == "overall" || symbol == "A" }
		_, err := Decode("f", []byte(text), Options{Fields: []string{"k", "j", "v"}, Keys: 2, Named: named})
		if (err != nil) != refused || refused && !strings.Contains(err.Error(), "would count twice") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func warnings(t *Table) (text string) {
	for _, warning := range t.Warnings {
		text += warning.Error()
	}
	return text
}
