#include <relaxflow/errors.h>
#include <relaxflow/internal/output/formats.h>
#include <relaxflow/internal/output/recorder.h>

#include <algorithm>

namespace relaxflow::internal
{
  namespace fs = std::filesystem;

  namespace
  {
    constexpr const char *snapshot_folder = "solution";

    std::string
    csv_name(const std::string &name)
    {
      return safe_file_name(name) + ".csv";
    }

    std::string
    snapshot_stem(const std::size_t index)
    {
      return "solution-" + padded_text(index, 5);
    }
  } // namespace

  Recorder::Recorder(const Mesh &mesh, OutputDirectory &directory, Log &log)
    : mesh(mesh)
    , communicator(mesh.communicator())
    , directory(directory)
    , log(log)
  {
  }

  void
  Recorder::begin(const Occasion new_occasion, const Flow &flow)
  {
    occasion = new_occasion;
    time     = flow.time;
    step     = static_cast<std::int64_t>(flow.step);
    present_rows.clear();
    fields.clear();
    if (is_snapshot())
      found.clear();
  }

  void
  Recorder::end()
  {
    if (step != recorded_step)
      append_rows();
    recorded_step = step;
    if (!is_snapshot())
      return;

    flush();
    if (has_fields() && (snapshots.empty() || snapshots.back().time != time))
      write_snapshot();
    fields.clear();
  }

  void
  Recorder::append_rows()
  {
    for (const auto &[file, row] : present_rows)
      directory.claim(csv_name(file));
    on_root(communicator, [&] {
      for (const auto &[file, row] : present_rows)
        histories.try_emplace(file, directory.path() / csv_name(file))
          .first->second.append(row.columns, row.values, log);
    });
  }

  void
  Recorder::flush()
  {
    on_root(communicator, [&] {
      for (auto &[file, history] : histories)
        history.flush();
    });
  }

  void
  Recorder::write_snapshot()
  {
    const fs::path folder = directory.claim(snapshot_folder);
    on_root(communicator, [&] { fs::create_directories(folder); });
    const std::string name = snapshot_stem(snapshots.size()) + ".vtu";
    write_vtu(mesh, fields, time, folder / name);
    snapshots.push_back({time, name});
    write_collection();
  }

  void
  Recorder::write_collection()
  {
    std::string text = "<?xml version=\"1.0\"?>\n"
                       "<VTKFile type=\"Collection\" version=\"0.1\">\n"
                       "  <Collection>\n";
    for (const Snapshot &snapshot : snapshots)
      text += "    <DataSet timestep=\"" + exact_text(snapshot.time) + R"(" part="0" file=")" +
              snapshot_folder + '/' + snapshot.file + "\"/>\n";
    directory.write("solution.pvd", text + "  </Collection>\n</VTKFile>\n");
  }

  Recorder::State
  Recorder::save()
  {
    State state{snapshots, {}, recorded_step};
    on_root(communicator, [&] {
      for (auto &[file, history] : histories)
        state.history_lengths[file] = history.synchronize();
    });
    return state;
  }

  void
  Recorder::restore(const State &state)
  {
    snapshots     = state.snapshots;
    recorded_step = state.recorded_step;
    if (!snapshots.empty())
      write_collection();

    on_root(communicator, [&] {
      for (const auto &[file, length] : state.history_lengths)
        histories.try_emplace(file, directory.path() / csv_name(file), length, log);
      remove_unlisted_snapshots();
    });
  }

  void
  Recorder::remove_unlisted_snapshots() const
  {
    std::set<std::string> listed;
    for (std::size_t index = 0; index < snapshots.size(); ++index)
      listed.insert(snapshot_stem(index));

    std::error_code       is_missing;
    std::vector<fs::path> unlisted;
    for (const auto &entry : fs::directory_iterator(directory.path() / snapshot_folder, is_missing))
      {
        const std::string name = entry.path().filename();
        if (name.starts_with("solution-") && name.ends_with("vtu") &&
            !listed.contains(name.substr(0, name.find('.'))))
          unlisted.push_back(entry.path());
      }
    for (const fs::path &file : unlisted)
      fs::remove(file);
  }

  void
  Recorder::mesh_has_changed()
  {
    located.clear();
  }

  bool
  Recorder::has_fields() const
  {
    return !fields.empty();
  }

  const Quantities &
  Recorder::quantities() const
  {
    return found;
  }

  bool
  Recorder::is_snapshot() const
  {
    return occasion != Occasion::record;
  }

  bool
  Recorder::is_last() const
  {
    return occasion == Occasion::last;
  }

  std::vector<std::optional<std::uint32_t>>
  Recorder::locate(const std::vector<Point> &points) const
  {
    // Snapshots are rare, and their points are many.
    if (is_snapshot())
      return mesh.locate(points);

    // Points that move would fill the cache without end.
    if (located.size() > 64)
      located.clear();
    if (!located.contains(points))
      located.emplace(points, mesh.locate(points));
    return located.at(points);
  }

  void
  Recorder::add_to_history(const std::string &file, const std::string &column, const double value)
  {
    Row &row = present_rows[file];
    if (row.columns.empty())
      row = {{"step", "time"}, {static_cast<double>(step), time}};
    row.columns.push_back(column);
    row.values.push_back(value);
  }

  void
  Recorder::add_quantity(const std::string &name, const double value)
  {
    if (is_snapshot())
      found.emplace_back(name, value);
  }

  void
  Recorder::add_field(const std::string  &name,
                      const unsigned int  n_components,
                      std::vector<double> values)
  {
    const Grid &grid = mesh.grid();
    if ((n_components != 1 && n_components != grid.dimension) ||
        values.size() != std::size_t{n_components} * grid.n_owned_cells)
      throw RunError("The field " + name + " needs one value or one vector for each owned cell.");
    if (is_snapshot())
      fields.push_back({name, {values.begin(), values.end()}, n_components > 1});
  }

  void
  Recorder::write_table(const std::string              &file,
                        const std::vector<std::string> &columns,
                        const std::vector<Rows>        &rows)
  {
    std::vector<FilePart> parts;
    if (communicator.is_root())
      parts.push_back({0, csv_header(columns)});
    for (const auto &[position, values] : rows)
      {
        if (columns.empty() || values.size() % columns.size() != 0)
          throw RunError("The values of the table " + file + " do not fill its columns.");
        parts.push_back({position + 1, csv_rows(values, columns.size())});
      }
    replace_file(directory.claim(csv_name(file)), parts, communicator);
  }

  void
  Recorder::write_table_by_rank(const std::string              &file,
                                const std::vector<std::string> &columns,
                                std::vector<double>             values)
  {
    std::vector<Rows> rows;
    rows.push_back({communicator.rank(), std::move(values)});
    write_table(file, columns, rows);
  }
} // namespace relaxflow::internal
