#pragma once

#include <cstddef>
#include <vector>

namespace relaxflow::internal
{
  /// Memory that is aligned for any Pack and, if it is large, lies in huge pages where the
  /// system offers them. A sweep through small pages misses the address cache at every other
  /// batch.
  void *
  allocate_pages(std::size_t bytes);

  void
  free_pages(void *memory) noexcept;

  template <typename T>
  struct PageAllocator
  {
    using value_type = T;

    PageAllocator() = default;

    template <typename Other>
    explicit PageAllocator(const PageAllocator<Other> &)
    {
    }

    T *
    allocate(const std::size_t n)
    {
      return static_cast<T *>(allocate_pages(n * sizeof(T)));
    }

    void
    deallocate(T *memory, std::size_t) noexcept
    {
      free_pages(memory);
    }

    bool
    operator==(const PageAllocator &) const = default;
  };

  /// For the arrays that every step streams through.
  template <typename T>
  using LargeVector = std::vector<T, PageAllocator<T>>;
} // namespace relaxflow::internal
