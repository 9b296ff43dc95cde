#ifndef isoquad_cli_progress_h
#define isoquad_cli_progress_h

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <ostream>
#include <thread>

namespace isoquad::internal
{
  /** A line on a terminal that tells what a long run is doing, and for how long. It is wiped at the
   * end. */
  class Progress
  {
  public:
    using Clock = std::chrono::steady_clock;

    /** It appears after `delay`, or never. Without any delay it shows every phase, however short.
     */
    Progress(std::ostream &terminal, const std::optional<std::chrono::milliseconds> delay)
      : terminal(terminal)
      , shows_all(delay && delay->count() == 0)
    {
      if (delay)
        ticker = std::thread([this, delay] { tick(*delay); });
    }

    Progress(const Progress &) = delete;
    Progress &
    operator=(const Progress &) = delete;

    ~Progress()
    {
      stop();
    }

    void
    begin(const std::string &new_phase)
    {
      const std::lock_guard lock(mutex);
      phase = new_phase;
      if (shows_all && !phase.empty())
        show();
    }

    void
    stop()
    {
      begin("");
      wake.notify_one();
      if (ticker.joinable())
        ticker.join();
    }

  private:
    void
    show()
    {
      terminal << "\risoquad: " << phase << ", "
               << std::chrono::duration_cast<std::chrono::seconds>(Clock::now() - start).count()
               << " s\033[K" << std::flush;
      is_shown = true;
    }

    void
    tick(const std::chrono::milliseconds delay)
    {
      std::unique_lock lock(mutex);
      for (Clock::time_point next = start + delay;
           !wake.wait_until(lock, next, [this] { return phase.empty(); });
           next += std::chrono::milliseconds(250))
        show();
      terminal << (is_shown ? "\r\033[K" : "") << std::flush;
    }

    std::ostream &terminal;
    bool shows_all, is_shown = false;
    Clock::time_point start = Clock::now();
    std::mutex mutex;
    std::condition_variable wake;
    /** Empty once the run is over. */
    std::string phase = "subdividing";
    std::thread ticker;
  };
} // namespace isoquad::internal

#endif
