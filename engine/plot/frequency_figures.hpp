#pragma once

#include "engine/experiment/plot_plan.hpp"
#include "engine/plot/figure.hpp"
#include "solvers/lti/linear_analysis.hpp"

namespace loopwright::plot {

// The Bode or the Nyquist plot that the plan asks for.
Figure frequency_figure(const LinearAnalysis& analysis, const PlotPlan& plan);

}  // namespace loopwright::plot
