package portfolio

import (
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/vec"
)

// This file keeps the descent's estimate of the inverse Hessian.

// forget resets the inverse Hessian, so that the next step goes straight downhill by reach.
func (d *descent) forget(reach float64) {
	for i, g := range d.slope {
		d.pull[i] = g * d.Axes[i].scale(d.at.X[i])
	}
	factor := reach / vec.Norm(d.pull)
	if !vec.Finite(factor) {
		factor = 1
	}
	for _, i := range d.moving {
		scale := d.Axes[i].scale(d.at.X[i])
		clear(d.inverse[i])
		d.inverse[i][i] = factor * scale * scale
	}
	clear(d.pinned)
	d.learnt = 0
}

// aim sets the direction, and returns the rate at which the value falls along it.
func (d *descent) aim() float64 {
	for _, i := range d.moving {
		x, g := d.at.X[i], d.slope[i]
		pinned := x <= d.Axes[i].Lo && g >= 0 || x >= d.Axes[i].Hi && g <= 0
		if pinned && !d.pinned[i] && d.learnt > 0 {
			d.detach(i)
		}
		d.pinned[i], d.pull[i] = pinned, g
		if pinned {
			d.pull[i] = 0
		}
	}
	vec.Apply(d.direction, d.inverse, d.pull)
	vec.Scale(d.direction, -1)
	return -vec.Dot(d.direction, d.pull)
}

// detach leaves the inverse Hessian of the other variables with variable i held still.
func (d *descent) detach(i int) {
	column, own := d.inverse[i], d.inverse[i][i]
	for j, row := range d.inverse {
		if j != i && row[i] != 0 {
			vec.AddScaled(row, -row[i]/own, column)
			row[i] = 0
		}
	}
	clear(column)
	column[i] = own
}

// learn updates the inverse Hessian from the last step, which was length times the direction.
func (d *descent) learn(length float64) {
	s, y := d.moved, d.change
	for i, pinned := range d.pinned {
		if pinned {
			y[i] = 0
		}
	}
	sy := vec.Dot(s, y)
	vec.Apply(d.image, d.inverse, y)
	yHy, sBs := vec.Dot(y, d.image), -length*vec.Dot(s, d.pull)
	if !(sy > 0 && yHy > 0) || !vec.Finite(yHy/sy) {
		d.rescale(max(length, 1))
		return
	}
	// BFGS soon mends an estimate that is too large, but not one that is too small.
	scale := sy / yHy
	if d.learnt == 0 {
		scale = 5 * max(scale, length)
	} else {
		scale = min(max(scale, 1), 100)
	}
	if scale != 1 {
		d.rescale(scale)
		vec.Scale(d.image, scale)
		yHy *= scale
	}
	for _, i := range d.moving {
		measured, expected := float64(y[i]*(y[i]/sy)), float64(length*d.pull[i])
		if d.learnt == 0 {
			d.curvature[i] = 1 / d.inverse[i][i]
		} else {
			d.curvature[i] /= scale
		}
		d.curvature[i] = measured + max(0, d.curvature[i]-expected*(expected/sBs)/scale)
	}
	// The update is s·vᵀ + v·sᵀ, with v kept in image.
	half := (1 + yHy/sy) / 2
	for i, hy := range d.image {
		d.image[i] = (float64(half*s[i]) - hy) / sy
	}
	v := d.image[:len(s)]
	for i, row := range d.inverse {
		si, vi, row := s[i], v[i], row[:len(s)]
		for j, sj := range s {
			row[j] += float64(si*v[j]) + float64(vi*sj)
		}
	}
	d.learnt++
}

func (d *descent) rescale(factor float64) {
	for _, row := range d.inverse {
		vec.Scale(row, factor)
	}
}
