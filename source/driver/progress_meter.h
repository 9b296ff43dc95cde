#ifndef isoquad_driver_progress_meter_h
#define isoquad_driver_progress_meter_h

#include <algorithm>
#include <cstddef>
#include <functional>
#include <mutex>

namespace isoquad::internal
{
  /** Tells a listener how far a phase of work has come, at most once for each percent. Any number
   * of threads may advance it. */
  class ProgressMeter
  {
  public:
    using Listener = std::function<void(const char *, double)>;

    /** The listener may be empty, and must outlive this object. */
    ProgressMeter(const Listener &listener, const char *const phase, const std::size_t n_steps)
      : listener(listener)
      , phase(phase)
      , n_steps(std::max<std::size_t>(n_steps, 1))
    {
      if (listener)
        listener(phase, 0);
    }

    void
    advance()
    {
      if (!listener)
        return;
      const std::lock_guard lock(mutex);
      ++done;
      if (100 * done / n_steps > 100 * (done - 1) / n_steps)
        listener(phase, static_cast<double>(done) / static_cast<double>(n_steps));
    }

  private:
    const Listener &listener;
    const char *phase;
    std::size_t n_steps, done = 0;
    std::mutex mutex;
  };
} // namespace isoquad::internal

#endif
