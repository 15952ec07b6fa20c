#include "engine/plot/tracks.hpp"

#include <algorithm>
#include <cmath>

namespace loopwright::plot {

std::size_t Tracks::channel_of(const Expr& signal) {
  channels_.push_back(signal);
  ranges_.push_back(empty_range());
  return channels_.size() - 1;
}

std::size_t Tracks::against_time(const Expr& signal, std::size_t most_bins) {
  const Range whole{model_.settings().start, model_.settings().stop};
  tracks_.push_back(
      {channel_of(signal), {}, Envelope(whole, most_bins > 0 ? most_bins : detail_.bins)});
  return tracks_.size() - 1;
}

std::size_t Tracks::against(const Expr& x, const Expr& y) {
  tracks_.push_back({channel_of(y), channel_of(x), {}, Locus(8 * detail_.bins)});
  return tracks_.size() - 1;
}

Vertices Tracks::points(std::size_t track) const {
  return tracks_[track].x ? tracks_[track].locus->points() : tracks_[track].envelope->points();
}

std::string Tracks::run() {
  times_ = {model_.settings().start, model_.settings().start};
  if (tracks_.empty()) return "";
  try {
    settings_ = model_.run_settings();
    Simulation& simulation = model_.simulation();
    gauge_.emplace(model_.linked(), simulation.motion(), channels_, "plots").restart(settings_);
    simulation.start(settings_, {this});
    simulation.advance(settings_.stop);
    simulation.finish();
  } catch (const SimulationError& error) {
    return error.what();
  }
  return "";
}

void Tracks::see(Curve& curve, double begin, double end) {
  gauge_->trace(curve, begin, end, [this](const Stretch& stretch) {
    for (Track& track : tracks_) take(stretch, track);
    times_.high = stretch.end;
  });
}

void Tracks::see_last(Curve& curve, double t) {
  const std::span<const double> values = gauge_->values_at(curve, t);
  for (Track& track : tracks_) arrive(track, {track.x ? values[*track.x] : t, values[track.y]});
  times_.high = t;
}

// How many chords follow a channel closely enough; 0 for one that neither bends nor turns.
std::size_t Tracks::parts_for(const Stretch& stretch, std::size_t channel) {
  constexpr double kPlotHeight = 200;
  constexpr double kMostParts = 64;
  const Samples& samples = stretch.channels[channel];
  if (!all_finite(samples)) return 0;
  Range& range = ranges_[channel];
  double bow = 0;
  for (std::size_t node = 0; node < kPieceNodes; ++node) {
    const double chord = samples[0] + kNodeFractions[node] * (samples.back() - samples[0]);
    bow = std::max(bow, std::abs(samples[node] - chord));
    range = {std::min(range.low, samples[node]), std::max(range.high, samples[node])};
  }
  const double allowed =
      std::min((range.high - range.low) * detail_.tolerance / kPlotHeight,
               detail_.allowed_at(std::max(std::abs(samples[0]), std::abs(samples.back())),
                                  std::max(-range.low, range.high)));
  if (!(bow > allowed)) return 0;
  return static_cast<std::size_t>(std::min(kMostParts, std::ceil(std::sqrt(2 * bow / allowed))));
}

// When both signals of a locus jump at once, nothing lies between the two points.
void Tracks::arrive(Track& track, Vertex point) {
  const auto has_jumped = [&](std::size_t channel, double from, double to) {
    return std::abs(to - from) > 1e-6 * (ranges_[channel].high - ranges_[channel].low);
  };
  if (track.x && !track.locus->points().empty()) {
    const Vertex last = track.locus->points().back();
    if (has_jumped(*track.x, last.x, point.x) && has_jumped(track.y, last.y, point.y))
      track.add({kNotANumber, 0});
  }
  track.add(point);
}

void Tracks::take(const Stretch& stretch, Track& track) {
  const auto node = [&](std::size_t k) {
    return Vertex{track.x ? stretch.channels[*track.x][k] : stretch.node_time(k),
                  stretch.channels[track.y][k]};
  };
  arrive(track, node(0));
  std::size_t parts =
      std::max(parts_for(stretch, track.y), track.x ? parts_for(stretch, *track.x) : 0);
  // Within a bin, only the turning points matter.
  if (parts > 1 && track.envelope && stretch.end - stretch.begin < track.envelope->bin_width())
    parts = 1;
  if (parts > 0) {
    const Piece y = stretch.piece(track.y);
    const Piece x = track.x ? stretch.piece(*track.x) : y;
    const TurningPoints turns = y.turning_points();
    instants_.assign(turns.begin(), turns.end());
    for (std::size_t k = 1; k < parts; ++k) {
      instants_.push_back(std::lerp(stretch.begin, stretch.end,
                                    static_cast<double>(k) / static_cast<double>(parts)));
    }
    std::ranges::sort(instants_);
    for (const double t : instants_) track.add({track.x ? x.value(t) : t, y.value(t)});
  }
  track.add(node(kPieceNodes - 1));
}

}  // namespace loopwright::plot
