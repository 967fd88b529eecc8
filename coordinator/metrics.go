package coordinator

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/wtgrid/wtgrid/coordinator/internal/schedule"
)

type metrics struct {
	registry *prometheus.Registry

	results, cpuSeconds, refused, workersLost, strangers prometheus.Counter
	commitSeconds                                        prometheus.Histogram
}

func newMetrics(scheduler *schedule.Scheduler) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), gauges{scheduler})
	counter := func(name, help string) prometheus.Counter {
		return promauto.With(registry).NewCounter(prometheus.CounterOpts{Name: name, Help: help})
	}
	return &metrics{
		registry:    registry,
		results:     counter("wtgrid_results_total", "Results committed."),
		cpuSeconds:  counter("wtgrid_solver_cpu_seconds_total", "CPU time of the results committed."),
		refused:     counter("wtgrid_results_refused_total", "Results that failed the coordinator's check."),
		workersLost: counter("wtgrid_workers_lost_total", "Workers that vanished or fell silent."),
		strangers:   counter("wtgrid_calls_refused_total", "Calls without the right token."),
		commitSeconds: promauto.With(registry).NewHistogram(prometheus.HistogramOpts{
			Name: "wtgrid_commit_seconds", Help: "Time to make a batch of results durable.", Buckets: prometheus.ExponentialBuckets(0.0005, 2, 14),
		}),
	}
}

func (m *metrics) committed(batch commit, took time.Duration) {
	m.commitSeconds.Observe(took.Seconds())
	for _, entry := range batch {
		if entry.Result != nil {
			m.results.Inc()
			m.cpuSeconds.Add(time.Duration(entry.Result.GetCpuNanos()).Seconds())
		}
	}
}

// gauges reads the scheduler at each scrape.
type gauges struct{ scheduler *schedule.Scheduler }

var (
	tasksGauge   = prometheus.NewDesc("wtgrid_tasks", "Tasks by experiment and state.", []string{"experiment", "state"}, nil)
	workersGauge = prometheus.NewDesc("wtgrid_workers", "Workers connected.", nil, nil)
	slotsGauge   = prometheus.NewDesc("wtgrid_slots", "Slots of the workers connected.", nil, nil)
)

func (g gauges) Describe(out chan<- *prometheus.Desc) {
	out <- tasksGauge
	out <- workersGauge
	out <- slotsGauge
}

func (g gauges) Collect(out chan<- prometheus.Metric) {
	status, slots := g.scheduler.Status(""), 0
	for _, p := range status.Experiments {
		for state, count := range map[string]int64{"pending": p.Pending, "running": p.Running, "done": p.Done, "failed": p.Failed} {
			out <- prometheus.MustNewConstMetric(tasksGauge, prometheus.GaugeValue, float64(count), p.Name, state)
		}
	}
	for _, worker := range status.Workers {
		slots += int(worker.Slots)
	}
	out <- prometheus.MustNewConstMetric(workersGauge, prometheus.GaugeValue, float64(len(status.Workers)))
	out <- prometheus.MustNewConstMetric(slotsGauge, prometheus.GaugeValue, float64(slots))
}
