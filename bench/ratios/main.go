// Command ratios turns the output of the benchmarks, on standard input, into a
// table of the library's time beside each baseline's. Of several runs it takes
// the fastest, since noise only ever adds time.
package main

import (
	"bufio"
	"fmt"
	"log"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var result = regexp.MustCompile(`^Benchmark(\S+)/([^/\s]+?)(?:-\d+)?\s+\d+\s+([\d.]+) ns/op`)

type run struct{ benchmark, side string }

func main() {
	var order []run
	best := map[run]float64{}
	in := bufio.NewScanner(os.Stdin)
	for in.Scan() {
		if strings.Contains(in.Text(), "FAIL") {
			log.Fatal(in.Text())
		}
		m := result.FindStringSubmatch(in.Text())
		if m == nil {
			continue
		}
		r := run{m[1], m[2]}
		ns, _ := strconv.ParseFloat(m[3], 64)
		if !slices.Contains(order, r) {
			order, best[r] = append(order, r), ns
		}
		best[r] = min(best[r], ns)
	}
	if in.Err() != nil || len(order) == 0 {
		log.Fatal("no results to read: ", in.Err())
	}

	fmt.Println("| Benchmark | Baseline | tmtc, ns | Baseline, ns | Time ratio | Times faster |\n|---|---|---|---|---|---|")
	for _, r := range order {
		if ours, ok := best[run{r.benchmark, "tmtc"}]; ok && r.side != "tmtc" {
			fmt.Printf("| %s | %s | %.4g | %.4g | %.3g | %.3g |\n", r.benchmark, r.side, ours, best[r], ours/best[r], best[r]/ours)
		}
	}
}
