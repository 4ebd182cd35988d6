package measured

import "math"

// krige fits data by a linear trend and a Gaussian process. It takes the lower
// triangle of the covariance, which it overwrites, and a column and a prior
// precision for each term of the trend. It returns a weight for each datum and a
// coefficient for each term, or false if the covariance is singular.
func krige(covariance, terms [][]float64, precision, data []float64) (weights, coefficients []float64, ok bool) {
	if !factor(covariance) {
		return nil, nil, false
	}
	forward(covariance, data)
	normal, coefficients := triangle(len(terms)), make([]float64, len(terms))
	for i, term := range terms {
		forward(covariance, term)
		for j := range i + 1 {
			normal[i][j] = dot(term, terms[j])
		}
		normal[i][i] = normal[i][i]*(1+1e-14) + precision[i]
		coefficients[i] = dot(term, data)
	}
	if !factor(normal) {
		return nil, nil, false
	}
	forward(normal, coefficients)
	backward(normal, coefficients)
	for i, term := range terms {
		for j := range data {
			data[j] -= coefficients[i] * term[j]
		}
	}
	backward(covariance, data)
	return data, coefficients, true
}

// triangle returns a lower triangular matrix of zeros.
func triangle(n int) [][]float64 {
	rows, cells := make([][]float64, n), make([]float64, n*(n+1)/2)
	for i := range rows {
		rows[i], cells = cells[:i+1], cells[i+1:]
	}
	return rows
}

// factor replaces a symmetric matrix by its Cholesky factor L.
func factor(m [][]float64) bool {
	for i, row := range m {
		forward(m[:i], row)
		rest := row[i] - dot(row[:i], row)
		if !(rest > 0) {
			return false
		}
		row[i] = math.Sqrt(rest)
	}
	return true
}

// forward divides x by L.
func forward(l [][]float64, x []float64) {
	for i, row := range l {
		x[i] = (x[i] - dot(row[:i], x)) / row[i]
	}
}

// backward divides x by the transpose of L.
func backward(l [][]float64, x []float64) {
	for i := len(l) - 1; i >= 0; i-- {
		x[i] /= l[i][i]
		for j, c := range l[i][:i] {
			x[j] -= c * x[i]
		}
	}
}

// dot returns the dot product of a with the start of b.
func dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}
