package points

var X = map[string]int{}

func x(k string, d int) int {
	if v, ok := X[k]; ok {
		return v
	}
	return d
}

var Log = func(...any) {}
