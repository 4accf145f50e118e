package offer

// What lies beyond this much information a segment, in nats, would only cost time
// to hash: one in 10^10 agrees in it.
const enoughInformation = 24

// cutEvenly cuts segments with about equal information, and returns that of them
// all. It leaves out the columns at either end that have next to none.
func cutEvenly(information []float64, segments int) (cuts []int, total float64) {
	const negligible = 0.01 // of all information, at each end
	before := make([]float64, len(information)+1)
	for i, nats := range information {
		before[i+1] = before[i] + nats
	}
	all := before[len(information)]
	from := all * negligible
	total = min(all-2*from, enoughInformation*float64(segments))
	cuts = make([]int, segments+1)
	for i, column := 0, 0; i <= segments; i++ {
		wanted := from + total*float64(i)/float64(segments)
		for column < len(information) && before[column+1] <= wanted {
			column++
		}
		// The column that holds the cut goes to the nearer segment, or at an end to the window.
		cuts[i] = column
		if column < len(information) && i > 0 && (i == segments || wanted > (before[column]+before[column+1])/2) {
			cuts[i]++
		}
	}
	for i := 1; i <= segments; i++ { // no segment may be empty
		cuts[i] = max(cuts[i], cuts[i-1]+1)
	}
	for i := segments; i >= 0; i-- {
		cuts[i] = min(cuts[i], len(information)-(segments-i))
	}
	return cuts, before[cuts[segments]] - before[cuts[0]]
}
