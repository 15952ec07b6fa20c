// The module loopwright._core. The typed and documented layer over it is in loopwright/.
#include <nanobind/stl/filesystem.h>

#include "conversions.hpp"
#include "unlocked.hpp"

namespace loopwright::python {
namespace {

using Paths = std::vector<std::filesystem::path>;
using Column = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

void translate_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    if (error.kind() == Error::Kind::Cancelled) return PyErr_SetNone(PyExc_KeyboardInterrupt);
    const char* name = error.kind() == Error::Kind::Input ? "InputError" : "SimulationError";
    const nb::object type = nb::module_::import_("loopwright").attr(name);
    // The name of a file need not be UTF-8.
    PyErr_Format(type.ptr(), "%s", error.what());
  }
}

void bind_changes(nb::class_<BlockDiagram>& type) {
  type.def("copy", [](const BlockDiagram& diagram) { return diagram; })
      .def(
          "set",
          [](BlockDiagram& diagram, const std::string& name, nb::handle value) {
            diagram.set(name, spec_of(value));
          },
          "name"_a, "value"_a.none())
      .def("set_case", &BlockDiagram::set_case)
      .def("set_data", [](BlockDiagram& diagram, const std::string& block, const Column& times,
                          const Column& values) {
        diagram.set_data(block, {times.data(), times.size()}, {values.data(), values.size()});
      });
}

template <auto kSearch>
nb::object search_by(const BlockDiagram& diagram, nb::handle keys) {
  return to_python(unlocked([diagram, spec = spec_of(keys)](const Cancel& stop) {
    return (diagram.*kSearch)(spec, stop);
  }));
}

// Each works on a copy, since another thread may change the diagram once the GIL is released.
void bind_work(nb::class_<BlockDiagram>& type) {
  type.def("validate",
           [](const BlockDiagram& diagram) {
             unlocked([diagram](const Cancel&) { return diagram.validate(), true; });
           })
      .def("draw",
           [](const BlockDiagram& diagram, const std::vector<std::string>& opened) {
             return unlocked([diagram, &opened](const Cancel&) { return diagram.draw(opened); });
           })
      .def(
          "run",
          [](const BlockDiagram& diagram) {
            return to_python(unlocked([diagram](const Cancel& stop) { return diagram.run(stop); }));
          })
      .def("verify",
           [](const BlockDiagram& diagram) {
             return to_python(
                 unlocked([diagram](const Cancel& stop) { return diagram.verify(stop); }));
           })
      .def("fit", search_by<&BlockDiagram::fit>)
      .def("tune", search_by<&BlockDiagram::tune>)
      .def("start",
           [](const BlockDiagram& diagram) {
             return unlocked([diagram](const Cancel& stop) { return diagram.start(stop); });
           })
      .def(
          "sweep",
          [](const BlockDiagram& diagram, nb::handle keys, std::size_t jobs) {
            return to_python(
                unlocked_and_watched([diagram, spec = spec_of(keys), jobs](const Cancel& stop) {
                  return diagram.sweep(spec, jobs, stop);
                }));
          },
          "keys"_a.none(), "jobs"_a)
      .def(
          "linearize",
          [](const BlockDiagram& diagram, const std::string& input, const std::string& output,
             const std::string& open, nb::handle at, const std::vector<std::string>& as_unity) {
            const LinearizeOptions options{input, output, open, spec_of(at), as_unity};
            return to_python(unlocked([diagram, &options](const Cancel& stop) {
              return diagram.linearize(options, stop);
            }));
          },
          "input"_a, "output"_a, "open"_a, "at"_a.none(), "as_unity"_a);
}

void bind_live_run(nb::module_& module) {
  using Inputs = std::map<std::string, std::vector<double>>;
  nb::class_<LiveRun>(module, "LiveRun")
      .def("time", &LiveRun::time)
      .def("stop_time", &LiveRun::stop_time)
      .def("has_ended", &LiveRun::has_ended)
      .def("warnings", &LiveRun::warnings)
      .def("get", &LiveRun::get)
      .def("get_vector", &LiveRun::get_vector)
      .def("set", [](LiveRun& run, const Inputs& inputs) { run.set(inputs); })
      .def("step_to", [](LiveRun& run, double time) {
        unlocked([&](const Cancel& stop) { return run.step_to(time, stop), true; });
      });
}

void bind_functions(nb::module_& module) {
  module.def("version", &version)
      .def("load", [](const std::filesystem::path& file,
                      const Paths& plugins) { return BlockDiagram::load(file, {plugins}); })
      .def("parse", [](const std::string& yaml,
                       const Paths& plugins) { return BlockDiagram::parse(yaml, {plugins}); })
      .def("build",
           [](nb::handle spec, const Paths& plugins) {
             return BlockDiagram::build(spec_of(spec), {plugins});
           })
      .def("run_suite", [](const Paths& paths, const std::string& filter, double time_limit,
                           std::size_t jobs, const Paths& plugins, bool verify) {
        return to_python(unlocked_and_watched([&](const Cancel& stop) {
          return run_suite(paths, {filter, time_limit, jobs, {plugins}, verify}, stop);
        }));
      });
}

}  // namespace
}  // namespace loopwright::python

NB_MODULE(_core, module) {
  using namespace loopwright::python;
  nb::register_exception_translator(translate_error);
  // A daemon thread may still hold a diagram at exit, which is no fault.
  nb::set_leak_warnings(false);
  bind_live_run(module);
  nb::class_<loopwright::BlockDiagram> diagram(module, "BlockDiagram");
  bind_changes(diagram);
  bind_work(diagram);
  bind_functions(module);
}
