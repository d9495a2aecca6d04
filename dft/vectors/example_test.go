package vectors_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/parser"
)

func Example() {
	const text = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n"
	n, err := parser.Load(context.Background(), []parser.Source{{Name: "and.bench", Data: []byte(text)}}, parser.Options{})
	if err != nil {
		log.Fatal(err)
	}
	set, err := vectors.Read(strings.NewReader("b;a\n1;0\n1;1\n"), "mine.csv", n)
	if err != nil {
		log.Fatal(err)
	}
	set, _ = vectors.NewSet(n, set.Stimuli) // Adds the responses.
	_ = vectors.Write(os.Stdout, vectors.Vec, set, n)
	// Output:
	// # Test vectors for and
	// inputs a b
	// outputs y
	// 01 0
	// 11 1
}
