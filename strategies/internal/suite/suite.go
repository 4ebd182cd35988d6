// Package suite has the functions on which strategies are measured: those of a
// folder ([Load]), and seeded ones of the same families ([Generate]). Its
// benchmarks print the figures of docs/benchmarks.md.
package suite

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/framework"
)

// A Function is a monotone function whose border is known.
type Function struct {
	Name       string            `json:"-"`
	Maxima     []int             `json:"maxima"`
	LowerUnits []framework.Point `json:"lower_units"`
	UpperZeros int               `json:"upper_zero_count"`
	// Peers holds the questions that other programs asked, by program.
	Peers map[string]int `json:"-"`
}

// Floor is the size of the border, and so the fewest questions that can do.
func (f Function) Floor() int { return len(f.LowerUnits) + f.UpperZeros }

// Oracle returns the function's grid, and an oracle for it.
func (f Function) Oracle() (framework.Grid, framework.InMemory, error) {
	g, err := framework.Box(f.Maxima...)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	oracle, err := oracles.FromUnits(g, f.LowerUnits)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	return g, oracle, nil
}

// Load reads the JSON files of a folder, and its peers.tsv if it has one.
func Load(folder string) ([]Function, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	peers, err := readPeers(filepath.Join(folder, "peers.tsv"))
	if err != nil {
		return nil, err
	}
	var functions []Function
	for _, entry := range entries {
		name, ok := strings.CutSuffix(entry.Name(), ".json")
		if !ok {
			continue
		}
		f, path := Function{Name: name, Peers: peers[name]}, filepath.Join(folder, entry.Name())
		data, err := os.ReadFile(path)
		if err == nil {
			err = json.Unmarshal(data, &f)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		functions = append(functions, f)
	}
	if len(functions) == 0 {
		return nil, fmt.Errorf("%s has no .json files; give a folder with one for each function", folder)
	}
	return functions, nil
}

// readPeers reads a row for each function, with its name first and a column for
// each peer. The floor and the sketches, picked with hindsight, are no peers.
func readPeers(path string) (map[string]map[string]int, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	peers := map[string]map[string]int{}
	for _, row := range rows[min(1, len(rows)):] {
		peers[row[0]] = map[string]int{}
		for i, peer := range rows[0] {
			if count, err := strconv.Atoi(row[i]); err == nil && i > 0 && peer != "floor" && !strings.HasSuffix(peer, "sketch") {
				peers[row[0]][peer] = count
			}
		}
	}
	return peers, nil
}
