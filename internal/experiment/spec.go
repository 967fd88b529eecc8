package experiment

import (
	"context"
	"errors"
	"fmt"

	"go.yaml.in/yaml/v3"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// NamedInstance is an instance that is in memory, not in a file.
type NamedInstance struct {
	Name    string
	Problem *problem.Instance
}

// ParseBuilt is Parse for text that a program has written, with more instances that it has at hand. Paths are
// relative to the working folder. Errors name the experiment and no line, since nobody has seen the text.
func ParseBuilt(ctx context.Context, name, text string, given []NamedInstance, notify func(string)) (*Plan, error) {
	if err := checkName(name); err != nil {
		return nil, blame.Input(fmt.Errorf("experiment %q: %w", name, err))
	}
	root := parseYAML("experiment "+name, text)
	root.line = 0
	forgetLines(root.yaml)
	l := newLoader(ctx, ".", text, notify)
	l.given = given
	return l.load(root, name)
}

func forgetLines(n *yaml.Node) {
	if n == nil {
		return
	}
	n.Line = 0
	for _, child := range n.Content {
		forgetLines(child)
	}
}

func givenSource(root node, given []NamedInstance) instanceSource {
	load := func(add instanceVisitor) error {
		for _, instance := range given {
			if err := instance.check(); err != nil {
				return fmt.Errorf("instance %q: %w", instance.Name, err)
			}
			if err := add(instance.Name, instance.Problem); err != nil {
				return err
			}
		}
		return nil
	}
	return instanceSource{entry: root, count: float64(len(given)), load: load}
}

func (i NamedInstance) check() error {
	if i.Problem == nil || i.Problem.Size() == 0 {
		return errors.New("it has no Problem; make one with problem.New")
	}
	return checkName(i.Name)
}
