package coordinator

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/wtgrid/wtgrid/coordinator/internal/schedule"
	"github.com/wtgrid/wtgrid/internal/store"
)

type metrics struct {
	registry *prometheus.Registry

	results        prometheus.Counter
	cpuSeconds     prometheus.Counter
	resultsRefused prometheus.Counter
	workersLost    prometheus.Counter
	callsRefused   prometheus.Counter
	commitSeconds  prometheus.Histogram
}

func newMetrics(scheduler *schedule.Scheduler) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		gauges{scheduler: scheduler},
	)
	factory := promauto.With(registry)
	counter := func(name, help string) prometheus.Counter {
		return factory.NewCounter(prometheus.CounterOpts{Name: name, Help: help})
	}

	return &metrics{
		registry:       registry,
		results:        counter("wtgrid_results_total", "Results committed."),
		cpuSeconds:     counter("wtgrid_solver_cpu_seconds_total", "CPU time of the results committed."),
		resultsRefused: counter("wtgrid_results_refused_total", "Results that failed the coordinator's check."),
		workersLost:    counter("wtgrid_workers_lost_total", "Workers that vanished or fell silent."),
		callsRefused:   counter("wtgrid_calls_refused_total", "Calls without the right token."),
		commitSeconds: factory.NewHistogram(prometheus.HistogramOpts{
			Name:    "wtgrid_commit_seconds",
			Help:    "Time to make a batch of results durable.",
			Buckets: prometheus.ExponentialBuckets(0.0005, 2, 14),
		}),
	}
}

func (m *metrics) observeCommit(batch []store.Entry, took time.Duration) {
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
	tasksLabels  = []string{"experiment", "state"}
	tasksGauge   = prometheus.NewDesc("wtgrid_tasks", "Tasks by experiment and state.", tasksLabels, nil)
	workersGauge = prometheus.NewDesc("wtgrid_workers", "Workers connected.", nil, nil)
	slotsGauge   = prometheus.NewDesc("wtgrid_slots", "Slots of the workers connected.", nil, nil)
)

func (g gauges) Describe(out chan<- *prometheus.Desc) {
	out <- tasksGauge
	out <- workersGauge
	out <- slotsGauge
}

func (g gauges) Collect(out chan<- prometheus.Metric) {
	send := func(gauge *prometheus.Desc, value int64, labels ...string) {
		out <- prometheus.MustNewConstMetric(gauge, prometheus.GaugeValue, float64(value), labels...)
	}
	status := g.scheduler.Status("")

	for _, p := range status.Experiments {
		send(tasksGauge, p.Pending, p.Name, "pending")
		send(tasksGauge, p.Running, p.Name, "running")
		send(tasksGauge, p.Done, p.Name, "done")
		send(tasksGauge, p.Failed, p.Name, "failed")
	}

	var slots int64
	for _, worker := range status.Workers {
		slots += int64(worker.Slots)
	}
	send(workersGauge, int64(len(status.Workers)))
	send(slotsGauge, slots)
}
