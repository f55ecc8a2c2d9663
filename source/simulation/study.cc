#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/mesh/capacity.h>
#include <relaxflow/internal/output/formats.h>
#include <relaxflow/internal/output/study_table.h>
#include <relaxflow/internal/simulation/study.h>

#include <algorithm>
#include <cmath>

namespace relaxflow::internal
{
  namespace
  {
    using Series = CommandLine::Series;

    std::string
    level_name(const unsigned int level)
    {
      return "level-" + std::to_string(level);
    }

    /// The case of one run, whose parameters.prm repeats that run alone.
    Case
    case_of_level(const Case &setup, const Series series, const unsigned int level)
    {
      const std::string path =
        series == Series::study ? "Refinement/Levels" : "Mesh/Global refinements";
      const auto base = std::stoul(setup.file.values_in_force().at(path));
      return Case::read(setup.file.with({path + '=' + std::to_string(base + level)}), setup.name,
                        setup.output.directory / level_name(level));
    }

    void
    warn_of_unknown_quantities(const Case &setup, const StudyTable &table, Log &log)
    {
      const std::vector<std::string> known = table.known_quantities();
      for (const std::string &name : setup.study.quantities)
        if (std::ranges::none_of(known, [&](const auto &other) { return same_name(name, other); }))
          log.warn("No run has the quantity " + in_quotes(name) + ". " + suggestion(name, known));
    }
  } // namespace

  void
  check_series(const CommandLine &command, const Case &setup, const Mesh &first)
  {
    static_cast<void>(case_of_level(setup, command.series, command.n_runs - 1));

    const Grid  &grid   = first.grid();
    const double growth = std::exp2(grid.dimension * (command.n_runs - 1));
    const double cells  = static_cast<double>(grid.n_global_cells) * growth;
    const auto   limit  = static_cast<double>(cell_capacity(grid.dimension, first.communicator()));
    if (command.series == Series::convergence && cells > limit)
      throw InputError("The last run of --convergence " + std::to_string(command.n_runs) +
                       " would have " + rounded_text(cells, 3) + " cells, above the limit of " +
                       rounded_text(limit, 3) + " that fit into the memory.");
  }

  Summary::Status
  run_series(Environment &environment, const CommandLine &command, const Case &setup)
  {
    const bool        is_study   = command.series == Series::study;
    const std::string table_name = is_study ? "study.csv" : "convergence.csv";
    Log              &log        = environment.log;
    OutputDirectory   directory(setup.output.directory, environment.communicator, log);

    std::vector<Summary>     runs;
    std::shared_ptr<Problem> coarser;
    for (unsigned int level = 0; level < command.n_runs; ++level)
      {
        const Case refined = case_of_level(setup, command.series, level);
        Run        run(environment, refined, command.resume, std::move(coarser));
        if (level == 0)
          {
            check_series(command, setup, run.problem()->mesh());
            directory.open(command.resume ? OutputDirectory::Earlier::resume
                                          : setup.output.earlier_results);
            directory.write("parameters.prm", setup.file.parameters_in_force());
          }
        directory.claim(level_name(level));

        log.say("Level " + std::to_string(level));
        run.introduce();
        const Summary &summary = run.execute();
        log.say("");

        Summary whole = summary;
        if (summary.status == Summary::Status::finished && level + 1 < command.n_runs)
          whole.status = Summary::Status::running;
        directory.write("summary.json", to_json(whole));
        if (summary.status != Summary::Status::finished)
          return summary.status;

        runs.push_back(summary);
        directory.write(table_name, StudyTable(runs, setup.study.quantities).csv());
        coarser = is_study && setup.study.goes_on_from_last_solution ? run.problem() : nullptr;
      }

    const StudyTable table(runs, setup.study.quantities);
    warn_of_unknown_quantities(setup, table, log);
    log.say(table.text() + "\nThe table is in " + (directory.path() / table_name).string());
    return Summary::Status::finished;
  }
} // namespace relaxflow::internal
