package coordinator

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/wtgrid/wtgrid/coordinator/internal/slurm"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
)

// Slurm describes the jobs that run workers. They run this same binary, which
// must be at the same path on the compute nodes.
type Slurm struct {
	// Partition and Time may be empty, for the cluster's defaults.
	Partition, Time string
	// Cores is each job's size, and Jobs the most that are queued or running at once.
	Cores, Jobs int
	// Options go to sbatch as they are.
	Options       []string
	AllowCommands bool
}

// storeTag tells this store, at this place, from all others, the same way after every restart.
func (c *Coordinator) storeTag() matrix.Hash {
	path, _ := filepath.Abs(c.config.Store)
	host, _ := os.Hostname()
	return matrix.HashOf([]byte(host + "\n" + path))
}

// prepareSlurm checks the Slurm settings, if there are any, and sees that the jobs have an address to connect to.
func (c *Coordinator) prepareSlurm() error {
	settings := c.config.Slurm
	if settings == nil {
		return nil
	}
	if settings.Cores < 1 || settings.Jobs < 1 {
		return fmt.Errorf("%w: Slurm needs at least 1 job of at least 1 core", ErrConfig)
	}
	if err := slurm.Available(); err != nil {
		return fmt.Errorf("%w: %w", ErrConfig, err)
	}

	if c.config.Listen == "" {
		c.config.Listen = ":" + strconv.Itoa(c.storePort())
	}
	return nil
}

// storePort is the same after every restart, so that jobs that outlive a coordinator find its successor.
func (c *Coordinator) storePort() int {
	const firstPort, ports = 20000, 10000
	tag := c.storeTag()
	return firstPort + int(binary.BigEndian.Uint32(tag[:])%ports)
}

func (c *Coordinator) newAllocator() *slurm.Allocator {
	settings := c.config.Slurm
	tag := c.storeTag()
	access := c.Access()
	if !access.Secure {
		access.Token = "" // it is only for the page
	}

	return slurm.New(slurm.Config{
		Name:          "wtgrid-" + hex.EncodeToString(tag[:6]),
		LogDir:        filepath.Base(c.config.Store) + ".slurm",
		Partition:     settings.Partition,
		Time:          settings.Time,
		Cores:         settings.Cores,
		Jobs:          settings.Jobs,
		Options:       settings.Options,
		Address:       access.Address,
		Token:         access.Token,
		AllowCommands: settings.AllowCommands,
		Unfinished:    func() int { return c.scheduler.Unfinished(settings.AllowCommands) },
		HasJoined:     c.scheduler.HasJoined,
		Log:           c.log.Named("slurm"),
	})
}
