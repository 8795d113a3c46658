package formattest_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// A puzzle maximises over the binaries x0 to x2 and the integers x3 to x5, from -2 to 3. It
// states each construct in all three formats, and says for itself whether a point keeps it.
const binaries, columns = 3, 6

type puzzle struct {
	random *rand.Rand
	rules  []func(x []int) bool
	// The cost has one product, of a binary and an integer.
	cost    []int
	product [3]int
	semi    int

	lpRows, lpSets, lpFunctions                                         string
	mpsRows, mpsSides, mpsSets, mpsSquares, mpsIndicators, mpsFunctions string
	mpsEntries                                                          [columns]string
	nlRules                                                             []string
	nlSet                                                               string
}

func newPuzzle(seed uint64) *puzzle {
	p := &puzzle{random: rand.New(rand.NewPCG(seed, 7))}
	p.cost, p.product = p.coefs(), [3]int{p.random.IntN(5) - 2, p.binary(), p.integer()}
	kinds := []func(name string){p.indicator, p.indicator, p.quadraticRow, p.orderedSet, p.extreme, p.abs, p.andOr, p.curve, p.semiInteger}
	for _, k := range p.random.Perm(len(kinds))[:3] {
		kinds[k](fmt.Sprint("c", k))
	}
	return p
}

func (p *puzzle) binary() int  { return p.random.IntN(binaries) }
func (p *puzzle) integer() int { return binaries + p.random.IntN(columns-binaries) }

func (p *puzzle) integers() (a, b, c int) {
	order := p.random.Perm(columns - binaries)
	return binaries + order[0], binaries + order[1], binaries + order[2]
}

func (p *puzzle) coefs() (all []int) {
	for range columns {
		all = append(all, p.random.IntN(9)-4)
	}
	return all
}

func dot(coefs, x []int) (sum int) {
	for j, coef := range coefs {
		sum += coef * x[j]
	}
	return sum
}

func sums(coefs []int) (lp, nl string) {
	nl = fmt.Sprint("o54|", columns)
	for j, coef := range coefs {
		lp, nl = lp+fmt.Sprintf(" %+d x%d", coef, j), nl+fmt.Sprintf("|o2|n%d|v%d", coef, j)
	}
	return lp, nl
}

func (p *puzzle) require(nl string, holds func(x []int) bool) {
	p.nlRules, p.rules = append(p.nlRules, nl), append(p.rules, holds)
}

func (p *puzzle) mpsRow(kind, name string, coefs []int, side int) {
	p.mpsRows, p.mpsSides = p.mpsRows+" "+kind+" "+name+"\n", p.mpsSides+fmt.Sprintln(" R", name, side)
	for j, coef := range coefs {
		p.mpsEntries[j] += fmt.Sprintf(" x%d %s %d\n", j, name, coef)
	}
}

func (p *puzzle) indicator(name string) {
	z, value, coefs, side, sense, way := p.binary(), p.random.IntN(2), p.coefs(), p.random.IntN(7)-3, p.random.IntN(3), max(p.random.IntN(5)-2, 0)
	lp, nl := sums(coefs)
	p.lpRows += fmt.Sprintf(" %s: x%d = %d %s%s %s %d\n", name, z, value, []string{"->", "<-", "<->"}[way], lp, []string{"<=", "=", ">="}[sense], side)
	p.mpsRow([]string{"L", "E", "G"}[sense], name, coefs, side)
	p.mpsIndicators += fmt.Sprintf(" %s %s x%d %d\n", []string{"IF", "OI", "FF"}[way], name, z, value)
	on, row := fmt.Sprintf("o24|v%d|n%d", z, value), fmt.Sprintf("o%d|%s|n%d", []int{23, 24, 28}[sense], nl, side)
	p.require([]string{"o72|" + on + "|" + row + "|n1", "o20|o34|" + row + "|" + on, "o73|" + on + "|" + row}[way], func(x []int) bool {
		sum := dot(coefs, x)
		on, holds := x[z] == value, []bool{sum <= side, sum == side, sum >= side}[sense]
		return []bool{!on || holds, !holds || on, on == holds}[way]
	})
}

func (p *puzzle) quadraticRow(name string) {
	coefs, z, j, side := p.coefs(), p.binary(), p.integer(), p.random.IntN(5)
	lp, nl := sums(coefs)
	p.lpRows += fmt.Sprintf(" %s:%s - [ 3 x%d * x%d - x%[4]d ^2 ] <= %d\n", name, lp, j, z, side)
	p.mpsRow("L", name, coefs, side)
	p.mpsSquares += fmt.Sprintf("QCMATRIX %s\n x%d x%d -1.5\n x%[3]d x%[2]d -1.5\n x%[3]d x%[3]d 1\n", name, j, z)
	p.require(fmt.Sprintf("o23|o1|%s|o1|o2|o2|n3|v%d|v%d|o5|v%[3]d|n2|n%d", nl, j, z, side), func(x []int) bool {
		return dot(coefs, x)-3*x[j]*x[z]+x[z] <= side
	})
}

func (p *puzzle) orderedSet(name string) {
	setType, members := 1+p.random.IntN(2), p.random.Perm(columns)[:4]
	p.lpSets, p.mpsSets = fmt.Sprintf(" %s: S%d ::", name, setType), fmt.Sprintf(" S%d %s\n", setType, name)
	numbers, weights := "S0 4 sosno|", "S4 4 ref|"
	for _, k := range p.random.Perm(len(members)) {
		j, weight := members[k], float64(k)-0.5
		p.lpSets, p.mpsSets = p.lpSets+fmt.Sprintf(" x%d:%v", j, weight), p.mpsSets+fmt.Sprintf("    x%d %v\n", j, weight)
		numbers, weights = numbers+fmt.Sprintf("%d %d|", j, 3-2*setType), weights+fmt.Sprintf("%d %v|", j, weight)
	}
	p.nlSet = numbers + weights
	p.require("n1", func(x []int) bool {
		first := slices.IndexFunc(members, func(j int) bool { return x[j] != 0 })
		return first < 0 || !slices.ContainsFunc(members[min(first+setType, len(members)):], func(j int) bool { return x[j] != 0 })
	})
}

func (p *puzzle) function(name, kind string, result int, args ...string) {
	p.lpFunctions += fmt.Sprintf(" %s: x%d = %s ( %s )\n", name, result, kind, strings.Join(args, " , "))
	p.mpsFunctions += fmt.Sprintf(" %s %s\n    x%d\n    %s\n", kind, name, result, strings.Join(args, "\n    "))
}

func name(j int) string { return fmt.Sprint("x", j) }

func (p *puzzle) extreme(label string) {
	y, a, b := p.integers()
	which, number := p.random.IntN(2), p.random.IntN(4)-1
	p.function(label, []string{"MIN", "MAX"}[which], y, name(a), name(b), fmt.Sprint(number))
	p.require(fmt.Sprintf("o24|v%d|o%d|3|v%d|v%d|n%d", y, 11+which, a, b, number), func(x []int) bool {
		return x[y] == []int{min(x[a], x[b], number), max(x[a], x[b], number)}[which]
	})
}

func (p *puzzle) abs(label string) {
	y, a, _ := p.integers()
	p.function(label, "ABS", y, name(a))
	p.require(fmt.Sprintf("o24|v%d|o15|v%d", y, a), func(x []int) bool { return x[y] == max(x[a], -x[a]) })
}

func (p *puzzle) andOr(label string) {
	z, which := p.random.Perm(binaries), p.random.IntN(2)
	p.function(label, []string{"OR", "AND"}[which], z[0], name(z[1]), name(z[2]))
	p.require(fmt.Sprintf("o73|v%d|o%d|v%d|v%d", z[0], 20+which, z[1], z[2]), func(x []int) bool {
		return x[z[0]] == []int{x[z[1]] | x[z[2]], x[z[1]] & x[z[2]]}[which]
	})
}

// curve has points at -1, 0 and 1, and goes on beyond them.
func (p *puzzle) curve(label string) {
	y, a, _ := p.integers()
	left, middle, right := p.random.IntN(5)-2, p.random.IntN(3)-1, p.random.IntN(5)-2
	p.lpFunctions += fmt.Sprintf(" %s: x%d = PWL ( x%d ) : (-1, %d) (0, %d) (1, %d)\n", label, y, a, left, middle, right)
	p.mpsFunctions += fmt.Sprintf(" PWL %s\n    x%d x%d\n    -1 %d\n    0 %d\n    1 %d\n", label, a, y, left, middle, right)
	p.require(fmt.Sprintf("o24|v%d|o0|n%d|o64|2|n%d|n0|n%d|v%d", y, middle, middle-left, right-middle, a), func(x []int) bool {
		return x[y] == middle+(middle-left)*min(x[a], 0)+(right-middle)*max(x[a], 0)
	})
}

func (p *puzzle) semiInteger(string) {
	j := p.integer()
	p.semi = j
	p.require(fmt.Sprintf("o20|o24|v%d|n0|o28|v%[1]d|n2", j), func(x []int) bool { return x[j] == 0 || x[j] >= 2 })
}

func (p *puzzle) enumerate() float64 {
	best, x := math.Inf(-1), make([]int, columns)
	for code := range 2 * 2 * 2 * 6 * 6 * 6 {
		for j := range x {
			if j < binaries {
				x[j], code = code%2, code/2
			} else {
				x[j], code = code%6-2, code/6
			}
		}
		if !slices.ContainsFunc(p.rules, func(holds func([]int) bool) bool { return !holds(x) }) {
			best = max(best, float64(dot(p.cost, x)+p.product[0]*x[p.product[1]]*x[p.product[2]]))
		}
	}
	return best
}

func (p *puzzle) lp() []byte {
	cost, _ := sums(p.cost)
	text := fmt.Sprintf("Maximize\n%s + [ %d x%d * x%d ] / 2\nSubject To\n%sBounds\n", cost, 2*p.product[0], p.product[1], p.product[2], p.lpRows)
	semi := ""
	for j := binaries; j < columns; j++ {
		lower := -2
		if j == p.semi {
			lower, semi = 2, name(j)
		}
		text += fmt.Sprintf(" %d <= x%d <= 3\n", lower, j)
	}
	return fmt.Appendf(nil, "%sBinaries\n x0 x1 x2\nGenerals\n x3 x4 x5\nSemi-Continuous\n %s\nSOS\n%s\nGeneral Constraints\n%sEnd\n", text, semi, p.lpSets, p.lpFunctions)
}

func (p *puzzle) mps() []byte {
	entries, bounds := "", ""
	for j, cost := range p.cost {
		switch entries += fmt.Sprintf(" x%d cost %d\n", j, cost) + p.mpsEntries[j]; {
		case j < binaries:
			bounds += fmt.Sprintf(" BV B x%d\n", j)
		case j == p.semi:
			bounds += fmt.Sprintf(" SC B x%d 3\n LI B x%[1]d 2\n", j)
		default:
			bounds += fmt.Sprintf(" LI B x%d -2\n UI B x%[1]d 3\n", j)
		}
	}
	return fmt.Appendf(nil, "NAME\nOBJSENSE MAX\nROWS\n N cost\n%sCOLUMNS\n%sRHS\n%sBOUNDS\n%sSOS\n%sQUADOBJ\n x%d x%d %d\n%sINDICATORS\n%sGENCONS\n%sENDATA\n",
		p.mpsRows, entries, p.mpsSides, bounds, p.mpsSets, p.product[1], p.product[2], p.product[0], p.mpsSquares, p.mpsIndicators, p.mpsFunctions)
}

func (p *puzzle) nl() []byte {
	text := fmt.Sprintf("g3 1 1 0|6 0 1 0 0 %d|0 1|0 0|6 6 6|0 0 0 1|0 0 6 0 0|0 0|0 0|0 0 0 0 0|%s", len(p.nlRules), p.nlSet)
	for k, rule := range p.nlRules {
		text += fmt.Sprintf("L%d|%s|", k, rule)
	}
	_, cost := sums(p.cost)
	text += fmt.Sprintf("O0 1|o0|%s|o2|v%d|o2|v%d|n%d|b|0 0 1|0 0 1|0 0 1|0 -2 3|0 -2 3|0 -2 3|", cost, p.product[1], p.product[2], p.product[0])
	return []byte(strings.ReplaceAll(text, "|", "\n"))
}
