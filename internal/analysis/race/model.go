package race

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/wtgrid/wtgrid/internal/experiment/space"
)

// model predicts a setting's mean score from those of others: a Gaussian process with Matérn's
// 5/2 kernel, which learns for each parameter how quickly the score changes along it.
type model struct {
	parameters []*space.Parameter
	// weights go by parameter. spread is the variance that settings near each other share,
	// and roughness what each has of its own.
	weights           []hyperparameter
	spread, roughness hyperparameter

	observed []observation
	mean     float64
	// inverse is that of the observations' covariance, and influence its product with their excess over mean.
	inverse   mat.SymDense
	influence []float64
}

// observation is a setting's mean score, with the variance of that mean.
type observation struct {
	point        space.Point
	score, noise float64
}

// estimate is a belief about a mean score.
type estimate struct{ mean, sd float64 }

// hyperparameter is a positive number with a log-normal prior. It climbs the posterior by
// resilient propagation, which needs only the slope's sign, and so no line search.
type hyperparameter struct {
	value, prior    float64
	step, lastSlope float64
}

func newHyperparameter(prior float64) hyperparameter {
	return hyperparameter{value: prior, prior: prior, step: 0.3}
}

// climb takes the slope of the log-likelihood with respect to the value's logarithm.
func (h *hyperparameter) climb(slope float64) {
	const priorVariance, leastStep, mostStep = 2.25, 0.05, 0.7
	slope -= math.Log(h.value/h.prior) / priorVariance
	if slope*h.lastSlope > 0 {
		h.step = min(h.step*1.3, mostStep)
	} else if slope*h.lastSlope < 0 {
		h.step = max(h.step/2, leastStep)
	}
	h.value *= math.Exp(math.Copysign(h.step, slope))
	h.lastSlope = slope
}

func newModel(s *space.Space) *model {
	m := &model{parameters: s.Parameters, spread: newHyperparameter(1), roughness: newHyperparameter(0.01)}
	for _, p := range s.Parameters {
		weight := 4 / float64(len(s.Parameters))
		if p.Kind == space.Categorical {
			weight /= 4 // its choices are all as far apart as another's ends
		}
		m.weights = append(m.weights, newHyperparameter(weight))
	}
	return m
}

// apart returns the squared distance of two points along one parameter.
func (m *model) apart(place int, a, b float64) float64 {
	aInactive, bInactive := math.IsNaN(a), math.IsNaN(b)
	switch {
	case a == b, aInactive && bInactive:
		return 0
	case m.parameters[place].Kind == space.Categorical:
		return 1
	case aInactive:
		a = 0.5
	case bInactive:
		b = 0.5
	}
	return (a - b) * (a - b)
}

// kernel returns two points' covariance, and its slope with respect to their squared distance.
func (m *model) kernel(a, b space.Point) (covariance, slope float64) {
	squared := 0.0
	for place := range a {
		squared += m.weights[place].value * m.apart(place, a[place], b[place])
	}
	r := math.Sqrt(5 * squared)
	decay := m.spread.value * math.Exp(-r)
	return (1 + r + r*r/3) * decay, -5. / 6 * (1 + r) * decay
}

// fit takes new observations, and some steps towards the hyperparameters that explain them best.
func (m *model) fit(observed []observation) {
	const steps = 2
	m.observed = observed
	m.solve()
	for range steps {
		m.learn()
		m.solve()
	}
}

func (m *model) solve() {
	n := len(m.observed)
	covariance := mat.NewSymDense(n, nil)
	excess := make([]float64, n)
	for i, a := range m.observed {
		for j, b := range m.observed[:i] {
			shared, _ := m.kernel(a.point, b.point)
			covariance.SetSym(i, j, shared)
		}
		covariance.SetSym(i, i, m.spread.value+m.roughness.value+a.noise)
		excess[i] = a.score
	}
	m.mean = stat.Mean(excess, nil)
	floats.AddConst(-m.mean, excess)

	// The noise on the diagonal keeps the matrix positive definite, and well enough conditioned.
	var factors mat.Cholesky
	factors.Factorize(covariance)
	m.inverse.Reset()
	_ = factors.InverseTo(&m.inverse)
	m.influence = make([]float64, n)
	mat.NewVecDense(n, m.influence).MulVec(&m.inverse, mat.NewVecDense(n, excess))
}

func (m *model) learn() {
	weightSlopes := make([]float64, len(m.weights))
	var spreadSlope, roughnessSlope float64
	for i, a := range m.observed {
		for j, b := range m.observed[:i] {
			pull := m.influence[i]*m.influence[j] - m.inverse.At(i, j)
			covariance, slope := m.kernel(a.point, b.point)
			spreadSlope += pull * covariance
			for place := range weightSlopes {
				weightSlopes[place] += pull * slope * m.apart(place, a.point[place], b.point[place])
			}
		}
		pull := (m.influence[i]*m.influence[i] - m.inverse.At(i, i)) / 2
		spreadSlope += pull * m.spread.value
		roughnessSlope += pull * m.roughness.value
	}

	for place, slope := range weightSlopes {
		m.weights[place].climb(slope * m.weights[place].value)
	}
	m.spread.climb(spreadSlope)
	m.roughness.climb(roughnessSlope)
}

// estimateOf returns the belief about an observed setting, in which its own runs and its neighbours' both count.
func (m *model) estimateOf(i int) estimate {
	own := m.observed[i]
	variance := own.noise - own.noise*own.noise*m.inverse.At(i, i)
	return estimate{mean: own.score - own.noise*m.influence[i], sd: math.Sqrt(max(variance, 0))}
}

func (m *model) covariances(point space.Point) []float64 {
	covariances := make([]float64, len(m.observed))
	for i, o := range m.observed {
		covariances[i], _ = m.kernel(point, o.point)
	}
	return covariances
}

// meanAt is predict's mean alone, which is much quicker to have.
func (m *model) meanAt(point space.Point) float64 {
	return m.mean + floats.Dot(m.covariances(point), m.influence)
}

// predict returns the belief about a setting that has not been observed.
func (m *model) predict(point space.Point) estimate {
	covariances := m.covariances(point)
	vector := mat.NewVecDense(len(covariances), covariances)
	variance := m.spread.value + m.roughness.value - mat.Inner(vector, &m.inverse, vector)
	return estimate{mean: m.mean + floats.Dot(covariances, m.influence), sd: math.Sqrt(max(variance, 0))}
}
