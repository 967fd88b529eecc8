package coordinator

import (
	"cmp"

	"github.com/wtgrid/wtgrid/coordinator/internal/schedule"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// loadExperiments starts the configured experiment, or else resumes those in the store.
func (c *Coordinator) loadExperiments() error {
	blobs := c.config.Blobs
	c.config.Blobs = nil // they can be large, and are needed only here
	if c.config.Experiment != nil {
		return c.submitConfigured(blobs)
	}

	names, err := c.store.Names()
	if err != nil {
		return err
	}
	for _, name := range names {
		m, err := c.store.Experiment(name)
		if err != nil {
			return err
		}
		if err := c.addSweep(m); err != nil {
			return err
		}
	}
	return nil
}

func (c *Coordinator) submitConfigured(blobs [][]byte) error {
	if err := c.store.PutBlobs(blobs); err != nil {
		return err
	}
	return c.Submit(c.config.Experiment)
}

// submit returns the experiment that this one has cut short, if any.
func (c *Coordinator) submit(m *matrix.Matrix) (replaced *pb.Progress, err error) {
	c.writing.Lock()
	defer c.writing.Unlock()

	if err := c.checkJobTime(m); err != nil {
		return nil, err
	}
	if err := c.store.PutExperiment(m); err != nil {
		return nil, err
	}
	for _, old := range c.scheduler.Status(m.Name).Experiments {
		if old.State == pb.State_STATE_RUNNING && old.Fingerprint != m.Fingerprint() {
			replaced = old
		}
	}
	return replaced, c.addSweep(m)
}

// addSweep gives the scheduler an experiment as it stands in the store. No commit may happen meanwhile.
func (c *Coordinator) addSweep(m *matrix.Matrix) error {
	sweep := schedule.NewSweep(m)
	p, err := c.store.Progress(m, sweep.MarkStored)
	if err != nil {
		return err
	}

	cancelled := p.State == pb.State_STATE_CANCELLED
	c.scheduler.Add(sweep, cancelled)
	if m.IsRace() {
		return nil // it comes anew with every round
	}
	c.log.Info("experiment loaded", "name", m.Name, "tasks", p.Total, "done", p.Done, "to_do", p.Total-p.Done)
	return nil
}

func (c *Coordinator) cancel(name string) (*pb.Progress, error) {
	c.writing.Lock()
	defer c.writing.Unlock()

	name, err := c.resolve(name)
	if err != nil {
		return nil, err
	}
	if err := c.store.Cancel(name); err != nil {
		return nil, err
	}
	c.scheduler.Cancel(name)
	c.log.Info("experiment cancelled", "name", name)

	response, err := c.liveOrStoredStatus(name)
	if err != nil {
		return nil, err
	}
	return response.Experiments[0], nil
}

// resolve lets an empty name mean the experiment that a one-experiment coordinator runs.
func (c *Coordinator) resolve(name string) (string, error) {
	return c.store.Resolve(cmp.Or(name, c.config.Experiment.GetName()))
}

func (c *Coordinator) storedExperiment(name string) (*matrix.Matrix, error) {
	name, err := c.resolve(name)
	if err != nil {
		return nil, err
	}
	return c.store.Experiment(name)
}

// liveStatus describes the workers and one of the scheduler's experiments, or all if name is empty.
func (c *Coordinator) liveStatus(name string) *pb.StatusResponse {
	response := c.scheduler.Status(name)
	for _, progress := range response.Experiments {
		response.Warnings = append(response.Warnings, c.cpus.warnings(progress.Name)...)
	}
	if c.slurm != nil {
		response.Warnings = append(response.Warnings, c.slurmWarnings()...)
	}
	return response
}

// liveOrStoredStatus also answers for the store's experiments that this coordinator does not run.
func (c *Coordinator) liveOrStoredStatus(name string) (*pb.StatusResponse, error) {
	response := c.liveStatus(name)
	if len(response.Experiments) > 0 {
		return response, nil
	}

	m, err := c.store.Experiment(name)
	if err != nil {
		return nil, err
	}
	progress, err := c.store.Progress(m, nil)
	if err != nil {
		return nil, err
	}
	response.Experiments = []*pb.Progress{progress}
	return response, nil
}
