#ifndef isoquad_driver_shared_blocks_h
#define isoquad_driver_shared_blocks_h

#include <atomic>
#include <cstddef>
#include <exception>
#include <mutex>

namespace isoquad::internal
{
  /** Numbered blocks of work that any number of threads take in turn. */
  class SharedBlocks
  {
  public:
    explicit SharedBlocks(const std::size_t n_blocks)
      : end(n_blocks)
    {
    }

    /** Calls `work(block)` until no block is left. A block that throws cancels the later ones. */
    template <typename Work>
    void
    take(const Work &work)
    {
      for (std::size_t block = next++; block < end; block = next++)
        try
          {
            work(block);
          }
        catch (...)
          {
            const std::lock_guard lock(mutex);
            if (block < end)
              {
                end = block;
                error = std::current_exception();
              }
          }
    }

    /** Once all threads are done: throws what one thread alone would have met first, if anything.
     */
    void
    rethrow() const
    {
      if (error)
        std::rethrow_exception(error);
    }

  private:
    std::atomic<std::size_t> next{0}, end;
    std::mutex mutex;
    std::exception_ptr error;
  };
} // namespace isoquad::internal

#endif
