#include <relaxflow/internal/base/file.h>
#include <relaxflow/internal/output/formats.h>
#include <relaxflow/internal/output/history.h>

namespace relaxflow::internal
{
  namespace fs = std::filesystem;

  History::History(fs::path path)
    : path(std::move(path))
  {
  }

  History::History(fs::path path, const std::uint64_t length, Log &log)
    : path(std::move(path))
  {
    std::string content =
      fs::exists(this->path) ? File(this->path, File::Mode::read).read_all() : "";
    if (content.size() < length)
      log.warn(this->path.string() + " has lost rows since the checkpoint was written.");

    content.resize(std::min<std::uint64_t>(content.size(), length));
    written = content.rfind('\n') + 1;
    header  = content.substr(0, content.find('\n') + 1);
    if (fs::exists(this->path))
      fs::resize_file(this->path, written);
  }

  void
  History::append(const std::vector<std::string> &columns,
                  const std::span<const double>   row,
                  Log                            &log)
  {
    const std::string new_header = csv_header(columns);
    if (new_header != header)
      {
        if (!header.empty())
          {
            flush();
            const fs::path old = path.parent_path() / (path.stem().string() + "-before-step-" +
                                                       exact_text(row.front()) + ".csv");
            fs::rename(path, old);
            log.warn("The columns of " + path.string() + " have changed. Its rows so far are in " +
                     old.string());
          }
        header  = new_header;
        pending = header;
        written = 0;
      }
    pending += csv_rows(row, columns.size());
  }

  void
  History::flush()
  {
    if (pending.empty())
      return;

    File file(path, written == 0 ? File::Mode::replace : File::Mode::update);
    file.write(written, pending);
    file.close();
    written += pending.size();
    pending.clear();
  }

  std::uint64_t
  History::synchronize()
  {
    flush();
    if (written > 0)
      File(path, File::Mode::update).synchronize();
    return written;
  }
} // namespace relaxflow::internal
