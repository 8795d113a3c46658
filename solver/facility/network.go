package facility

// network is the part of a block that costs do not change.
//
// A route is a pair of a client and a site that can serve it. Several arcs may
// share a route, and only the cheapest counts. Arcs that need no site belong to
// a last site, which costs nothing.
type network struct {
	clients  []client
	siteCols []int32
	binary   []bool

	// The routes of client j are first[j] to first[j+1]. The route to its own
	// site, if it has one, comes last, and has the site's column.
	first               []int32
	routeSite, routeCol []int32
	// The further arcs of route r are spares[firstSpare[r]:firstSpare[r+1]].
	// Both are nil if no route has any.
	firstSpare, spares []int32
	// siteRoutes lists the routes of each site.
	siteRoutes [][]route
	// extras are the arcs that are worth taking whenever their cost is negative
	// and their site is open, since no row counts them.
	extras []extra
}

type route struct{ number, client int32 }

type extra struct{ col, site int32 }

func (n *network) numSites() int { return len(n.siteCols) + 1 }

func (n *network) freeSite() int32 { return int32(len(n.siteCols)) }

// sparesOf returns the arcs of route r other than routeCol[r].
func (n *network) sparesOf(r int32) []int32 {
	if n.spares == nil {
		return nil
	}
	return n.spares[n.firstSpare[r]:n.firstSpare[r+1]]
}

func newNetwork(s *shape) network {
	n := network{clients: s.clients, siteCols: s.siteCols, binary: make([]bool, len(s.Lower))}
	arcClients := make([]int32, len(s.clientOf))
	for j, c := range s.clientOf {
		arcClients[j], n.binary[j] = none, s.Binary(int32(j))
		if s.Fixed(int32(j)) || s.siteNumber[j] != none {
			continue
		}
		if s.needs[j] == none {
			s.needs[j] = n.freeSite()
		}
		if c == none || s.clients[c].demand == atLeastOnce {
			n.extras = append(n.extras, extra{int32(j), s.needs[j]})
		}
		// An arc that needs the client's own site is never of use.
		if c != none && s.needs[j] != s.clients[c].own {
			arcClients[j] = c
		}
	}
	n.addRoutes(s, arcClients)
	n.listSiteRoutes()
	return n
}

func (n *network) addRoutes(s *shape, arcClients []int32) {
	firstArc, arcs := group(arcClients, len(n.clients))
	most := min(len(arcs)+len(n.clients), len(n.clients)*n.numSites())
	n.routeSite, n.routeCol = make([]int32, 0, most), make([]int32, 0, most)
	n.first = make([]int32, 1, len(n.clients)+1)
	lastRoute := filled(n.numSites(), none)
	var spareRoutes []int32
	for c, client := range n.clients {
		for _, j := range arcs[firstArc[c]:firstArc[c+1]] {
			site := s.needs[j]
			if lastRoute[site] < n.first[c] {
				lastRoute[site] = int32(len(n.routeCol))
				n.routeSite, n.routeCol = append(n.routeSite, site), append(n.routeCol, j)
				continue
			}
			if spareRoutes == nil {
				spareRoutes = filled(len(arcClients), none)
			}
			spareRoutes[j] = lastRoute[site]
		}
		if client.own != none {
			n.routeSite, n.routeCol = append(n.routeSite, client.own), append(n.routeCol, n.siteCols[client.own])
		}
		n.first = append(n.first, int32(len(n.routeCol)))
	}
	if spareRoutes != nil {
		n.firstSpare, n.spares = group(spareRoutes, len(n.routeCol))
	}
}

func (n *network) listSiteRoutes() {
	counts := make([]int, n.numSites())
	for _, site := range n.routeSite {
		counts[site]++
	}
	all := make([]route, len(n.routeSite))
	n.siteRoutes = make([][]route, n.numSites())
	for site, count := range counts {
		n.siteRoutes[site], all = all[:0:count], all[count:]
	}
	for c := range int32(len(n.clients)) {
		for r := n.first[c]; r < n.first[c+1]; r++ {
			site := n.routeSite[r]
			n.siteRoutes[site] = append(n.siteRoutes[site], route{r, c})
		}
	}
}

// group sorts the positions in keys by key, leaving out those with none. Key k
// has members[first[k]:first[k+1]].
func group(keys []int32, numKeys int) (first, members []int32) {
	first = make([]int32, numKeys+1)
	for _, key := range keys {
		if key != none {
			first[key]++
		}
	}
	for k := range numKeys {
		first[k+1] += first[k]
	}
	members = make([]int32, first[numKeys])
	for at := len(keys) - 1; at >= 0; at-- {
		if key := keys[at]; key != none {
			first[key]--
			members[first[key]] = int32(at)
		}
	}
	return first, members
}
