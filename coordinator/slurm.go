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

func (c *Coordinator) prepareSlurm() error {
	if c.config.Slurm == nil {
		return nil
	}
	if c.config.Slurm.Cores < 1 || c.config.Slurm.Jobs < 1 {
		return fmt.Errorf("%w: Slurm needs at least 1 job of at least 1 core", ErrConfig)
	}
	if c.config.Listen == "" {
		// Jobs that outlive a coordinator must find its successor on the same port.
		const firstPort, ports = 20000, 10000
		tag := c.storeTag()
		c.config.Listen = ":" + strconv.Itoa(firstPort+int(binary.BigEndian.Uint32(tag[:])%ports))
	}
	if err := slurm.Available(); err != nil {
		return fmt.Errorf("%w: %w", ErrConfig, err)
	}
	return nil
}

func (c *Coordinator) newAllocator() *slurm.Allocator {
	settings, access, tag := c.config.Slurm, c.Access(), c.storeTag()
	if settings == nil {
		return nil
	}
	if !access.Secure {
		access.Token = ""
	}
	return slurm.New(slurm.Config{
		Name: "wtgrid-" + hex.EncodeToString(tag[:6]), LogDir: filepath.Base(c.config.Store) + ".slurm",
		Partition: settings.Partition, Time: settings.Time, Cores: settings.Cores, Jobs: settings.Jobs, Options: settings.Options,
		Address: access.Address, Token: access.Token, AllowCommands: settings.AllowCommands,
		Unfinished: func() int { return c.scheduler.Unfinished(settings.AllowCommands) }, HasJoined: c.scheduler.HasJoined,
		Log: c.log.Named("slurm"),
	})
}
