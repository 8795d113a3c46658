package generate

func init() { register(expansion) }

func expansion() Kind {
	return Kind{
		Name:    "expansion",
		Summary: "Capacity expansion with storage, hour by hour (examples/expansion)",
		Help: `A zone's load is 500..2000 MW at its mean, higher by day and in winter. The sun
shines from 6 to 18 o'clock, more in summer, through clouds that change each day.
The wind is a random walk that all zones share, plus one of each zone's own.`,
		Options: []Option{
			{Name: "zones", Help: "number of zones, in a ring", Default: "3", Min: 2, Max: 50},
			{Name: "weeks", Help: "number of weeks, spread over the year", Default: "12", Min: 1, Max: 520},
			{Name: "hours", Help: "number of hours in each", Default: "168", Min: 2, Max: 744},
		},
		write: writeExpansion,
	}
}

func writeExpansion(out *writer, args arguments, random *twister) {
	zones, weeks, hours := args.number("zones"), args.number("weeks"), args.number("hours")
	span := weeks * hours
	// These are in percent.
	summer := func(t int) int { return 200 * min(t/hours, weeks-t/hours) / weeks }
	daylight := func(t int) int { return max(100-100*(t%hours%24-12)*(t%hours%24-12)/36, 0) }
	// walk is in tenths of a percent, and drifts back to 0.
	walk := func(step int) []int {
		values := make([]int, span)
		for t := 1; t < span; t++ {
			values[t] = values[t-1]*97/100 + random.between(-step, step)
		}
		return values
	}
	out.printf("data;\nparam zones := %d;\nparam weeks := %d;\nparam hours := %d;\n", zones, weeks, hours)
	out.printf("param plant_cost := gas 80000 wind 120000 solar 45000;\n")
	size, windy, sunny := random.several(zones, 500, 2000), random.several(zones, 22, 40), random.several(zones, 35, 55)
	out.matrix("load", zones, span, func(z, t int) int { return size[z] * (100 + daylight(t)/4 - summer(t)/5 + random.between(-3, 3)) / 100 })
	front, gusts, clouds := walk(70), []int(nil), 0
	out.matrix("wind", zones, span, func(z, t int) int {
		if t == 0 {
			gusts = walk(60)
		}
		return min(max(windy[z]+8-summer(t)/6+(front[t]+gusts[t])/10, 0), 100)
	})
	out.matrix("sun", zones, span, func(z, t int) int {
		if t%hours%24 == 0 {
			clouds = random.between(0, 50)
		}
		return daylight(t) * (sunny[z] + summer(t)*2/5) * (100 - clouds) / 10000
	})
	out.printf("end;\n")
}
