#include "cli/arguments.hpp"

#include <CLI/CLI.hpp>
#include <iostream>

#include "cli/usage.hpp"

namespace loopwright::cli {
namespace {

Usage::Argument argument_of(const CLI::Option& option) {
  Usage::Argument argument{
      {}, "", option.get_description(), option.get_required(), option.get_allow_extra_args()};
  for (const std::string& name : option.get_snames()) argument.flags.push_back("-" + name);
  for (const std::string& name : option.get_lnames()) argument.flags.push_back("--" + name);
  if (option.get_positional()) {
    argument.value = option.get_name();
  } else if (option.get_type_size_max() > 0 && option.get_expected_max() > 0) {
    // CLI11 gives a choice as TEXT:{a,b}.
    const std::string type = option.get_type_name();
    argument.value = type.substr(type.ends_with('}') ? type.find('{') : 0);
  }
  return argument;
}

Usage usage_of(const CLI::App& app) {
  Usage usage{app.get_name(), app.get_description(), app.get_footer()};
  for (const CLI::Option* option : app.get_options())
    usage.arguments.push_back(argument_of(*option));
  for (const CLI::App* command : app.get_subcommands({}))
    usage.commands.push_back(usage_of(*command));
  return usage;
}

class Parser {
 public:
  explicit Parser(Invocation& invocation) : invocation_(invocation), options_(invocation.options) {
    app_.set_version_flag("--version", "loopwright " LOOPWRIGHT_VERSION);
    app_.footer(
        "Exit status: 0 all is well, 1 a check or --verify failed, 2 the input is wrong or an "
        "output cannot be written, 3 the simulation or a search failed, 130 Ctrl-C.");
    app_.require_subcommand(1);
    add_run();
    add_validate();
    add_suite();
    add_sweep();
    add_steady();
    add_linearize();
    add_searches();
    add_draw();
    add_new();
    add_blocks();
    add_command("schema", "Print a JSON Schema of diagrams, for an editor", schema);
  }

  void parse(int count, const char* const* arguments) {
    if (count == 2 && print_for_the_build(arguments[1])) return;
    try {
      refuse_unknown_command(count, arguments);
      app_.parse(count, arguments);
    } catch (const CLI::ParseError& error) {
      invocation_.command = nullptr;
      invocation_.status = app_.exit(error) == 0 ? kAllIsWell : kWrongInput;
    }
  }

 private:
  // These two flags are no part of the interface.
  bool print_for_the_build(const std::string& flag) {
    if (flag != "--internal-man-page" && flag != "--internal-completion") return false;
    const Usage usage = usage_of(app_);
    std::cout << (flag.ends_with("page") ? man_page(usage) : bash_completion(usage));
    return true;
  }

  void refuse_unknown_command(int count, const char* const* arguments) {
    Words names;
    for (const CLI::App* command : app_.get_subcommands({})) names.push_back(command->get_name());
    if (count < 2) throw CLI::ValidationError("Name a command: " + join_words(names, "or"));
    const std::string first = arguments[1];
    if (first.starts_with('-') || contains(names, first)) return;
    throw InputError(
        {}, "there is no command named '" + first + "'",
        first.ends_with(".yaml") ? "write 'loopwright run " + first + "'" : suggest(first, names));
  }

  CLI::App& add_command(const std::string& name, const std::string& help, Command* command) {
    CLI::App& added = *app_.add_subcommand(name, help);
    added.callback([this, command] { invocation_.command = command; });
    added.add_option("--plugin", options_.plugins, "Load blocks from a shared library")
        ->type_name("FILE")
        ->allow_extra_args(false)
        ->group("Extensions");
    return added;
  }

  void add_set(CLI::App& command) {
    command
        .add_option("--set", options_.sets,
                    "Change a parameter, or a setting such as simulation.rtol")
        ->type_name("NAME=VALUE")
        ->allow_extra_args(false);
  }

  void add_backend(CLI::App& command) {
    command
        .add_option("--backend", options_.backend,
                    "How the equations are run; both give the same bits")
        ->check(CLI::IsMember({"native", "interpreter"}));
  }

  void add_experiment(CLI::App& command) {
    command.add_option("FILE", options_.file, "The diagram")->required();
    add_set(command);
    command.add_option("--case", options_.case_name, "Take one of the diagram's cases")
        ->type_name("NAME");
    add_backend(command);
  }

  static CLI::Option* add_output(CLI::App& command, const std::string& flag, std::string& path,
                                 const std::string& content) {
    return command.add_option(flag, path, "Write " + content + "; - is standard output")
        ->type_name("OUT");
  }

  void add_pictures(CLI::App& command) {
    add_output(command, "--html", options_.html,
               "a report with plots, as one page that works offline");
    command.add_option("--svg", options_.svg, "Write each plot into this folder")
        ->type_name("FOLDER");
  }

  void add_run_outputs(CLI::App& command) {
    add_pictures(command);
    add_output(command, "--csv", options_.csv, "the recorded signals");
    add_output(command, "--json", options_.json, "the parameters, measures and checks");
  }

  void add_verify(CLI::App& command) {
    command.add_flag("--verify", options_.verifies,
                     "Repeat more finely and by another method, and fail if the results move");
  }

  void add_run() {
    CLI::App& command = add_command("run", "Run a diagram, and print its measures and checks", run);
    add_experiment(command);
    add_run_outputs(command);
    add_verify(command);
    command.add_flag("--watch", options_.watches,
                     "Run again whenever the diagram or a file that it reads is saved");
    command.callback([this] { invocation_.command = options_.watches ? watch : run; });
  }

  void add_validate() {
    CLI::App& command =
        add_command("validate", "Report every error in diagrams, without running them", validate);
    command.add_option("FILE", options_.paths, "The diagrams")->required();
    add_set(command);
  }

  void add_jobs(CLI::App& command) {
    command
        .add_option("--jobs,-j", options_.jobs,
                    "How many threads to use; one for each core, unless given")
        ->type_name("N")
        ->check(CLI::Range(1, 4096).description(""));
  }

  void add_suite() {
    CLI::App& command =
        add_command("suite", "Run every diagram, case, sweep and check below the paths", suite);
    command.add_option("PATH", options_.paths, "Diagrams, and folders of them")->required();
    command.add_option("--filter", options_.filter, "Run only the cases with this in their names")
        ->type_name("TEXT");
    command.add_option("--time-limit", options_.time_limit, "Fail a case that takes longer")
        ->type_name("SECONDS")
        ->check(CLI::Range(1e-3, 1e9).description(""));
    add_output(command, "--json", options_.json, "every case's measures and checks");
    add_pictures(command);
    add_output(command, "--junit", options_.junit, "JUnit XML");
    add_verify(command);
    add_jobs(command);
    add_set(command);
    add_backend(command);
  }

  void add_sweep() {
    CLI::App& command = add_command("sweep", "Run a diagram for every row of its sweep", sweep);
    add_experiment(command);
    add_output(command, "--csv", options_.csv, "a row for each run");
    add_output(command, "--json", options_.json, "the statistics and checks");
    add_jobs(command);
    add_pictures(command);
    command.add_flag("--resume", options_.resumes, "Go on with an unfinished --csv file");
  }

  void add_key(CLI::App& command, const std::string& flag, const std::string& key,
               const std::string& kind, const std::string& help) {
    command.add_option(flag, options_.keys[command.get_name() + "." + key], help)
        ->type_name(kind)
        ->allow_extra_args(false);
  }

  void add_steady() {
    CLI::App& command = add_command("steady", "Find the steady state", steady);
    add_experiment(command);
    add_key(command, "--vary", "vary", "NAME,...", "Free these parameters");
    add_key(command, "--hold", "hold", "EQUATION",
            "What to hold in their place, as in 'level == 2'");
    add_output(command, "--json", options_.json, "the signals and parameters");
  }

  void add_linearize() {
    CLI::App& command = add_command(
        "linearize", "Give the linear model, frequency response and margins", linearize);
    add_experiment(command);
    command.add_option("--input", options_.taps["input"], "The block whose output is perturbed")
        ->type_name("BLOCK");
    command.add_option("--output", options_.taps["output"], "The block that responds")
        ->type_name("BLOCK");
    command
        .add_option("--open", options_.taps["open"],
                    "Open the loop here; alone, this gives the loop gain")
        ->type_name("BLOCK");
    command.add_option("--at", options_.taps["at"], "A time, or 'steady'; the start, unless given")
        ->type_name("TIME");
    command
        .add_option("--as-unity", options_.as_unity,
                    "Take the gain of these blocks as 1, as for a quantizer")
        ->allow_extra_args(false)
        ->type_name("BLOCK,...");
    add_pictures(command);
    add_output(command, "--csv", options_.csv, "the frequency response");
    add_output(command, "--json", options_.json, "the matrices, delays, poles and margins");
  }

  // Each is `run`, with flags for one of the diagram's sections.
  CLI::App& add_search(const std::string& name, const std::string& help) {
    CLI::App& command = add_command(name, help, run);
    command.preparse_callback([this, name](std::size_t) { options_.section = name; });
    add_experiment(command);
    add_key(command, "--vary", "vary", "NAME[=LOW:HIGH],...",
            "The parameters to find; their values are the first guess");
    add_run_outputs(command);
    return command;
  }

  void add_searches() {
    CLI::App& fit = add_search("fit", "Fit parameters by least squares");
    add_key(fit, "--residual", "residual", "EXPR", "What should be 0, as in 'model - measured'");
    add_key(fit, "--at", "at", "TIMES",
            "A vector of instants; the data's time stamps, unless given");
    add_key(fit, "--starts", "starts", "N", "How many first guesses to try");
    CLI::App& tune = add_search("tune", "Minimize a measure under constraints");
    add_key(tune, "--minimize", "minimize", "EXPR", "Over measures and parameters");
    add_key(tune, "--subject-to", "subject_to", "CONDITION", "A constraint, as in 'overshoot < 5'");
    CLI::App& solve = add_search("solve", "Solve equations for parameters");
    add_key(solve, "--equation", "equations", "EQUATION",
            "One for each parameter, as in 'a^2 == 2'");
  }

  void add_draw() {
    CLI::App& command = add_command("draw", "Draw a diagram as SVG", draw);
    command.add_option("FILE", options_.file, "The diagram")->required();
    add_output(command, "-o,--output", options_.drawing, "the drawing")->required();
    command
        .add_option("--open", options_.opened,
                    "Show the inside of this block of a defined type; a.b goes deeper")
        ->type_name("BLOCK")
        ->allow_extra_args(false);
  }

  void add_new() {
    add_command("new", "Write a small control loop to start from", start_new)
        .add_option("NAME", options_.file, "The file to write; .yaml is added")
        ->required();
  }

  void add_blocks() {
    CLI::App& command =
        add_command("blocks", "List the types of block and measure, or explain one", blocks);
    command.add_flag("--markdown", options_.as_markdown, "Print the whole reference")
        ->excludes(command.add_option("TYPE", options_.type, "The type to explain"));
  }

  Invocation& invocation_;
  Options& options_;
  CLI::App app_{"Loopwright simulates block diagrams written in YAML.", "loopwright"};
};

}  // namespace

Invocation parse_arguments(int count, const char* const* arguments) {
  Invocation invocation;
  Parser(invocation).parse(count, arguments);
  return invocation;
}

}  // namespace loopwright::cli
