#include <relaxflow/config.h>
#include <relaxflow/errors.h>
#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/output/checkpoints.h>
#include <relaxflow/internal/output/formats.h>
#include <relaxflow/internal/output/time_means.h>

#include <nlohmann/json.hpp>

#include <charconv>
#include <sstream>

namespace relaxflow::internal
{
  namespace fs = std::filesystem;

  namespace
  {
    using Json = nlohmann::json;

    constexpr unsigned int format_version   = 2;
    constexpr const char  *folder_name      = "checkpoints";
    constexpr const char  *description_name = "description";
    constexpr const char  *state_name       = "state";
    constexpr const char  *means_name       = "means";

    /// Of each file beside the description, by its name.
    using Checksums = std::map<std::string, Checksum>;

    /// Collective. Each process reads one slice of the file.
    Checksum
    checksum_of(const fs::path &path, const Communicator &communicator)
    {
      constexpr std::uint64_t block = 1U << 20U;

      Checksum slice;
      communicator.together([&] {
        const File          file(path, File::Mode::read);
        const std::uint64_t size  = fs::file_size(path);
        const std::uint64_t begin = size * communicator.rank() / communicator.size();
        const std::uint64_t end   = size * (communicator.rank() + 1) / communicator.size();
        for (std::uint64_t offset = begin; offset < end; offset += block)
          slice += Checksum(file.read(offset, std::min(block, end - offset)));
      });
      return slice.joined(communicator);
    }

    std::string
    first_line(const std::string_view body, const unsigned int version = format_version)
    {
      return "relaxflow checkpoint " + std::to_string(version) + " crc32 " +
             std::to_string(Checksum(body).crc) + '\n';
    }

    /// JSON has no infinities, so the scheme's numbers are kept as text.
    double
    to_number(const Json &json)
    {
      const std::string text  = json;
      double            value = 0;
      std::from_chars(text.data(), text.data() + text.size(), value);
      return value;
    }

    Json
    to_json(const Progress &progress)
    {
      Json json;
      json["time"]              = exact_text(progress.time);
      json["step"]              = progress.step;
      json["cell_updates"]      = progress.cell_updates;
      json["safeguarded_faces"] = progress.safeguarded_faces;
      json["time_step"]         = exact_text(progress.time_step);
      json["residual"]          = exact_text(progress.residual);
      json["memory"]            = Json::array();
      for (const double value : progress.memory)
        json["memory"].push_back(exact_text(value));
      return json;
    }

    Progress
    to_progress(const Json &json)
    {
      Progress progress;
      progress.time              = to_number(json.at("time"));
      progress.step              = json.at("step");
      progress.cell_updates      = json.at("cell_updates");
      progress.safeguarded_faces = json.at("safeguarded_faces");
      progress.time_step         = to_number(json.at("time_step"));
      progress.residual          = to_number(json.at("residual"));
      for (const Json &value : json.at("memory"))
        progress.memory.push_back(to_number(value));
      return progress;
    }

    std::string
    encode(const CheckpointDescription &description, const Checksums &files)
    {
      Json json;
      json["written_by"] = RELAXFLOW_VERSION;
      for (const auto &[name, checksum] : files)
        {
          json[name + "_bytes"] = checksum.length;
          json[name + "_crc32"] = checksum.crc;
        }
      json["identity"]   = description.identity;
      json["parameters"] = description.parameters;
      json["progress"]   = to_json(description.progress);
      for (const double value : description.adaptivity)
        json["adaptivity"].push_back(exact_text(value));
      for (const double value : description.steady)
        json["steady"].push_back(exact_text(value));
      for (const double value : description.goal)
        json["goal"].push_back(exact_text(value));
      json["recorded_step"]   = description.recorded.recorded_step;
      json["history_lengths"] = description.recorded.history_lengths;
      json["snapshots"]       = Json::array();
      for (const auto &[time, file] : description.recorded.snapshots)
        json["snapshots"].push_back(Json::array({time, file}));
      for (std::size_t i = 0; i < Timer::names.size(); ++i)
        json["seconds"][Timer::names[i]] = description.seconds[i];

      const std::string body = json.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
      return first_line(body) + body;
    }

    std::pair<CheckpointDescription, Checksums>
    decode(const std::string &text)
    {
      const std::string body = text.substr(text.find('\n') + 1);
      // Format 1 is format 2 for the paper's schemes alone.
      if (text != first_line(body) + body && text != first_line(body, 1) + body)
        {
          std::string  word;
          unsigned int version = 0;
          std::istringstream(text) >> word >> word >> version;
          throw RunError(version > format_version
                           ? "It has the format " + std::to_string(version) + " of a later release."
                           : "Its description is damaged: the checksum is wrong.");
        }

      const Json            json = Json::parse(body);
      CheckpointDescription description;
      json.at("identity").get_to(description.identity);
      json.at("parameters").get_to(description.parameters);
      json.at("recorded_step").get_to(description.recorded.recorded_step);
      json.at("history_lengths").get_to(description.recorded.history_lengths);
      description.progress = to_progress(json.at("progress"));
      for (const Json &value : json.value("adaptivity", Json::array()))
        description.adaptivity.push_back(to_number(value));
      for (const Json &value : json.value("steady", Json::array()))
        description.steady.push_back(to_number(value));
      for (const Json &value : json.value("goal", Json::array()))
        description.goal.push_back(to_number(value));
      for (const Json &snapshot : json.at("snapshots"))
        description.recorded.snapshots.push_back({snapshot.at(0), snapshot.at(1)});
      for (std::size_t i = 0; i < Timer::names.size(); ++i)
        description.seconds[i] = json.at("seconds").value(Timer::names[i], 0.);

      Checksums files;
      for (const std::string name : {state_name, means_name})
        if (name == state_name || json.contains(name + "_bytes"))
          {
            json.at(name + "_bytes").get_to(files[name].length);
            json.at(name + "_crc32").get_to(files[name].crc);
          }
      return {description, files};
    }

    /// The names of the whole checkpoints, the newest first.
    std::vector<std::string>
    list_checkpoints(const fs::path &folder)
    {
      std::vector<std::string> names;
      std::error_code          is_missing;
      for (const auto &entry : fs::directory_iterator(folder, is_missing))
        if (const std::string name = entry.path().filename();
            name.starts_with("step-") && name.find_first_not_of("0123456789", 5) == name.npos)
          names.push_back(name);
      std::ranges::sort(names, std::greater());
      return names;
    }

    /// Gives the whole checkpoint @p draft its name, and only then drops one that had it.
    void
    commit(const fs::path &draft, const fs::path &target)
    {
      const fs::path replaced = draft.string() + ".replaced";
      File(draft, File::Mode::read).synchronize();
      if (fs::exists(target))
        fs::rename(target, replaced);
      fs::rename(draft, target);
      File(fs::absolute(target).parent_path(), File::Mode::read).synchronize();
      fs::remove_all(replaced);
    }

    /// The folder @p path appears only when it is whole. Until then it is a fresh_path() of
    /// @p draft_stem.
    void
    write_by_way_of(const fs::path              &path,
                    const fs::path              &draft_stem,
                    const CheckpointDescription &description,
                    const Mesh                  &mesh,
                    const Field                 &field,
                    const TimeMeans             *means)
    {
      const Communicator &communicator = mesh.communicator();
      const fs::path      draft        = fresh_path(draft_stem, communicator);
      try
        {
          on_root(communicator, [&] { fs::create_directories(draft); });
          Checksums files = {{state_name, mesh.save(draft / state_name, field)}};
          if (means != nullptr)
            files[means_name] = means->save(draft / means_name);
          on_root(communicator, [&] {
            File file(draft / description_name, File::Mode::replace);
            file.write(0, encode(description, files));
            file.synchronize();
            file.close();
            commit(draft, path);
          });
        }
      catch (const RunError &)
        {
          std::error_code ignored;
          if (communicator.is_root())
            fs::remove_all(draft, ignored);
          throw;
        }
    }

    bool
    is_checkpoint_or_empty(const fs::path &folder)
    {
      const auto is_ours = [](const fs::directory_entry &file) {
        return file.is_regular_file() &&
               (file.path().filename() == description_name || file.path().filename() == state_name);
      };
      return fs::is_directory(folder) &&
             std::ranges::all_of(fs::directory_iterator(folder), is_ours);
    }
  } // namespace

  Checkpoint
  read_checkpoint(const fs::path &path, const Communicator &communicator)
  {
    std::string text;
    on_root(communicator,
            [&] { text = File(path / description_name, File::Mode::read).read_all(); });
    text = communicator.broadcast(text);

    Checkpoint checkpoint{path, path / state_name, {}};
    Checksums  files;
    communicator.together([&] { std::tie(checkpoint.description, files) = decode(text); });

    for (const auto &[name, expected] : files)
      {
        const Checksum    found = checksum_of(path / name, communicator);
        const std::string fault =
          name == state_name ? "Its state is damaged: " : "Its file of means is damaged: ";
        if (found.length != expected.length)
          throw RunError(fault + "it has " + std::to_string(found.length) + " bytes instead of " +
                         std::to_string(expected.length) + '.');
        if (found.crc != expected.crc)
          throw RunError(fault + "the checksum is wrong.");
      }
    if (files.contains(means_name))
      checkpoint.means_file = path / means_name;
    return checkpoint;
  }

  void
  write_checkpoint(const fs::path              &path,
                   const CheckpointDescription &description,
                   const Mesh                  &mesh,
                   const Field                 &field)
  {
    // This spelling has a name at its end, also where the path ends with a slash or a dot.
    const fs::path folder = (fs::absolute(path) / "").lexically_normal().parent_path();
    on_root(mesh.communicator(), [&] {
      if (fs::exists(folder) && !is_checkpoint_or_empty(folder))
        throw RunError("Cannot write a checkpoint as " + path.string() +
                       ": something else is there.");
    });
    write_by_way_of(folder, folder.parent_path() / ("." + folder.filename().string() + ".draft"),
                    description, mesh, field, nullptr);
  }

  Checkpoints::Checkpoints(OutputDirectory &directory, const Communicator &communicator, Log &log)
    : directory(directory)
    , communicator(communicator)
    , log(log)
  {
  }

  bool
  Checkpoints::exist_in(const fs::path &path)
  {
    return !list_checkpoints(path / folder_name).empty();
  }

  std::optional<Checkpoint>
  Checkpoints::find_latest()
  {
    const fs::path     folder = directory.path() / folder_name;
    std::istringstream names(
      communicator.broadcast(communicator.is_root() ? join(list_checkpoints(folder), "\n") : ""));

    std::vector<std::string> faults;
    for (std::string name; std::getline(names, name);)
      try
        {
          Checkpoint checkpoint = read_checkpoint(folder / name, communicator);
          for (const std::string &fault : faults)
            log.warn(fault + " The steps after t = " +
                     rounded_text(checkpoint.description.progress.time, 6) +
                     " are lost; going back to the previous checkpoint.");
          return checkpoint;
        }
      catch (const RunError &error)
        {
          damaged.push_back(folder / name);
          faults.push_back("The checkpoint " + damaged.back().string() + " cannot be used. " +
                           error.what());
        }

    if (!faults.empty())
      throw InputError(join(faults, " ") + " Run without --resume to start again.");
    return std::nullopt;
  }

  void
  Checkpoints::prepare()
  {
    directory.claim(folder_name);
    on_root(communicator, [&] {
      for (const fs::path &path : damaged)
        {
          fs::path target = path;
          while (fs::exists(target))
            target += ".damaged";
          fs::rename(path, target);
        }
    });
    damaged.clear();
  }

  void
  Checkpoints::write(const CheckpointDescription &description,
                     const Mesh                  &mesh,
                     const Field                 &field,
                     const TimeMeans             *means)
  {
    const fs::path folder = directory.claim(folder_name);
    const fs::path draft  = folder / "incomplete";
    write_by_way_of(folder / ("step-" + padded_text(description.progress.step, 12)), draft,
                    description, mesh, field, means);
    on_root(communicator, [&] {
      const std::vector<std::string> names = list_checkpoints(folder);
      for (std::size_t i = 2; i < names.size(); ++i)
        {
          // No part of a checkpoint may be left under its name.
          const fs::path old = draft.string() + '-' + names[i];
          fs::rename(folder / names[i], old);
          fs::remove_all(old);
        }
    });
  }
} // namespace relaxflow::internal
