package coordinator_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/worker"
)

// A coordinator takes experiments through its ControlService. This one gets none, and sends its worker home.
func Example() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)

	c, err := coordinator.Start(coordinator.Config{
		Store:    filepath.Join(dir, "lab.db"),
		Listen:   "127.0.0.1:0",
		Security: coordinator.Security{Always: true},
	})
	if err != nil {
		panic(err)
	}
	c.Dismiss()

	access := c.Access()
	err = worker.Run(context.Background(), worker.Config{Coordinator: access.Address, Token: access.Token})
	fmt.Println(err, c.Close())
	// Output: <nil> <nil>
}
