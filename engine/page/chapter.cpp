#include "engine/page/chapter.hpp"

#include <algorithm>

#include "engine/experiment/parallel.hpp"
#include "engine/plot/frequency_figures.hpp"
#include "engine/plot/svg.hpp"
#include "engine/plot/sweep_figures.hpp"

namespace loopwright {
namespace {

using Kind = SuiteEntry::Kind;
using Status = SuiteEntry::Status;

Words drawn(const plot::Figures& figures, plot::Detail detail) {
  Words plots;
  for (const plot::Figure& figure : figures) plots.push_back(to_svg(figure, detail));
  return plots;
}

Numbers found_in(const SuiteEntry& entry) {
  Numbers found;
  if (!entry.report) return found;
  for (const auto& [name, value] : entry.report->parameters) {
    if (contains(entry.report->searched, name)) found[name] = value.numbers.at(0);
  }
  return found;
}

}  // namespace

plot::Pictures Illustrator::run_pictures(const Diagram& diagram, const SuiteEntry& entry,
                                         plot::Detail detail, bool shows_fit) const {
  try {
    Experiment experiment(diagram, request_of(entry), environment_, workbench_);
    const bool lacks_answers = !entry.report && !experiment.searches().parameters().empty();
    plot::Pictures pictures = plot_run(std::move(experiment), found_in(entry), detail, shows_fit);
    if (lacks_answers) pictures.notes.emplace_back("The plots are of the first guess.");
    return pictures;
  } catch (const SimulationError& error) {
    return {{}, {std::string("There is nothing to plot: ") + error.what()}};
  }
}

plot::Figures Illustrator::sweep_figures(const Diagram& diagram, const SuiteEntry& entry,
                                         const plot::SweepTable& table) const {
  Experiment experiment(diagram, request_of(entry), environment_, workbench_);
  const Yaml& own = experiment.chosen_case().sweep;
  return plot_sweep(table, read_plots(experiment),
                    own.is_empty() ? experiment.diagram()["sweep"] : own);
}

Chapter Illustrator::of_run(const Diagram& diagram, const SuiteEntry& entry, bool shows_fit) const {
  const plot::Pictures pictures = run_pictures(diagram, entry, plot::kFineDetail, shows_fit);
  return {entry.file,    diagram, {entry}, {}, drawn(pictures.figures, plot::kFineDetail),
          pictures.notes};
}

Chapter Illustrator::of_sweep(const Diagram& diagram, const SuiteEntry& entry,
                              const plot::SweepTable& table) const {
  return {entry.file,
          diagram,
          {entry},
          {},
          drawn(sweep_figures(diagram, entry, table), plot::kFineDetail)};
}

Chapter Illustrator::of_analysis(const Diagram& diagram, const SuiteEntry& entry,
                                 const Linearized& analysis) {
  const plot::Figures figures{
      plot::frequency_figure(analysis, {.kind = PlotPlan::Kind::Bode, .title = "Bode plot"}),
      plot::frequency_figure(analysis, {.kind = PlotPlan::Kind::Nyquist, .title = "Nyquist plot"})};
  return {entry.file, diagram, {entry}, analysis, drawn(figures, plot::kFineDetail)};
}

plot::Pictures Illustrator::suite_pictures(const Diagram& diagram, const SuiteEntry& entry,
                                           std::size_t jobs) const {
  if (entry.kind == Kind::Case) return run_pictures(diagram, entry, plot::kCoarseDetail, false);
  if (!entry.sweep) return {};
  Sweep sweep(diagram, request_of(entry), environment_, workbench_);
  plot::SweepTable table(sweep);
  sweep.run(jobs, [&](const std::vector<SweepRow>& rows) {
    for (const SweepRow& row : rows) table.add(row);
  });
  return {sweep_figures(diagram, entry, table), {}};
}

void Illustrator::illustrate(Chapter& chapter, std::size_t jobs) const {
  Diagnostics().attempt([&] { chapter.diagram = read_diagram(chapter.file); });
  plot::Figures figures;
  for (const SuiteEntry& entry : chapter.entries) {
    if (!chapter.diagram || entry.status == Status::WrongInput || entry.status == Status::TimedOut)
      continue;
    plot::Pictures pictures;
    try {
      pictures = suite_pictures(*chapter.diagram, entry, jobs);
    } catch (const InputError& error) {
      pictures.notes = {error.diagnostics()[0].message};
    } catch (const std::bad_alloc&) {
      pictures.notes = {"There is not enough memory for the plots."};
    }
    for (plot::Figure& figure : pictures.figures) {
      const bool needs_name = entry.kind == Kind::Sweep && !(*chapter.diagram)["cases"].is_empty();
      figure.case_name =
          needs_name ? plot::or_else(entry.case_name, "as written") : entry.case_name;
      figures.push_back(std::move(figure));
    }
    for (const std::string& note : pictures.notes)
      chapter.notes.push_back(entry.label().empty() ? note : entry.label() + ": " + note);
  }
  chapter.plots = drawn(overlay(std::move(figures)), plot::kCoarseDetail);
}

std::vector<Chapter> Illustrator::of_suite(const std::vector<SuiteEntry>& entries,
                                           std::size_t jobs) const {
  std::vector<Chapter> chapters;
  for (const SuiteEntry& entry : entries) {
    auto chapter = std::ranges::find(chapters, entry.file, &Chapter::file);
    if (chapter == chapters.end()) chapter = chapters.insert(chapter, {entry.file});
    chapter->entries.push_back(entry);
  }
  // Files take a job each. A lone file gives them all to its sweeps.
  using Work = OrderedWork<char>;
  const Work::Worker worker = [&](std::uint64_t k, std::uint64_t) {
    illustrate(chapters[k], chapters.size() == 1 ? jobs : 1);
    return Work::Batch(1);
  };
  Work(0, chapters.size(), 1, 1)
      .run(
          jobs, [&] { return worker; }, [](Work::Batch&) {});
  return chapters;
}

}  // namespace loopwright
