// Runs HDF5 on a file that Amplux has opened, without disturbing a host program that uses HDF5 too.
// Only hdf5_file.cpp includes this.
//
// A virtual file driver does HDF5's reading and writing. So HDF5 takes no file lock, and shares
// nothing with a file that the host has open. The driver also hides failed writes from HDF5, which
// could not close the file after one, and would crash at exit.
#pragma once

#include <hdf5.h>
#include <pthread.h>
#include <unistd.h>
#if H5_VERSION_GE(1, 13, 0)
#include <H5FDdevelop.h>
#endif

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <exception>
#include <memory>
#include <mutex>
#include <new>
#include <utility>

namespace amplux::io {

// A call of HDF5 returned an error.
struct Hdf5Failure : std::exception {};

template <class Status>
Status succeeded(Status status) {
  if (status < 0) throw Hdf5Failure();
  return status;
}

// Owns an HDF5 identifier. It must be made and destroyed inside with_hdf5().
class Id {
 public:
  explicit Id(hid_t id) : id_(succeeded(id)) {}
  ~Id() { H5Idec_ref(id_); }
  Id(const Id&) = delete;
  Id& operator=(const Id&) = delete;

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

// Held across fork(), so that a child never starts in the middle of a call of HDF5.
inline std::mutex& hdf5_mutex() {
  static std::mutex mutex;
  [[maybe_unused]] static const int kOnce = [] {
#ifdef AMPLUX_PRIVATE_HDF5
    H5dont_atexit();
#endif
    const auto release = [] { mutex.unlock(); };
    return pthread_atfork([] { mutex.lock(); }, release, release);
  }();
  return mutex;
}

// Runs calls of HDF5 under a lock, since HDF5 may not be thread-safe, and with its printing of
// errors off.
template <class Action>
void with_hdf5(const Action& action) {
  const std::lock_guard lock(hdf5_mutex());
  std::exception_ptr failure;
  H5E_BEGIN_TRY {
    try {
      action();
    } catch (...) {
      failure = std::current_exception();
    }
  }
  H5E_END_TRY;
  if (failure) std::rethrow_exception(failure);
}

// The open file that a Driver reads and writes. After an error, nothing more is transferred.
struct Channel {
  int descriptor;
  haddr_t size;
  int error = 0;  // the first value of errno

  // Returns the bytes that pread() or pwrite() moved.
  template <class Move, class Byte>
  std::size_t transfer(const Move& move, Byte* bytes, std::size_t count, haddr_t at) {
    constexpr std::size_t kMostAtOnce = 1U << 30U;
    std::size_t done = 0;
    while (done < count && error == 0) {
      const ssize_t moved = move(descriptor, bytes + done, std::min(count - done, kMostAtOnce),
                                 static_cast<off_t>(at + done));
      if (moved == 0) break;
      if (moved > 0) done += moved;
      if (moved < 0 && errno != EINTR) error = errno;
    }
    return done;
  }
};

// HDF5's virtual file driver for a Channel.
struct Driver : H5FD_t {
  std::shared_ptr<Channel> channel;
  haddr_t end;  // of the addresses in use

  static Driver& of(const H5FD_t* file) { return *static_cast<Driver*>(const_cast<H5FD_t*>(file)); }

  static H5FD_class_t description() {
    H5FD_class_t driver{};
#if H5_VERSION_GE(1, 13, 2)
    driver.version = H5FD_CLASS_VERSION;
#endif
#if H5_VERSION_GE(1, 13, 0)
    driver.value = 511;  // from 256 to 511 need no registering
#endif
    driver.name = "amplux";
    driver.maxaddr = haddr_t{1} << 62U;
    driver.fc_degree = H5F_CLOSE_WEAK;
    driver.fapl_size = sizeof(void*);
    driver.open = [](const char*, unsigned, hid_t access, haddr_t) -> H5FD_t* {
      const auto* given = static_cast<std::shared_ptr<Channel>* const*>(H5Pget_driver_info(access));
      if (given == nullptr) return nullptr;
      auto* const file = new (std::nothrow) Driver{{}, **given, 0};
      if (file == nullptr) (**given)->error = ENOMEM;
      return file;
    };
    driver.close = [](H5FD_t* file) {
      delete &of(file);
      return 0;
    };
    driver.get_eoa = [](const H5FD_t* file, H5FD_mem_t) { return of(file).end; };
    driver.set_eoa = [](H5FD_t* file, H5FD_mem_t, haddr_t end) {
      of(file).end = end;
      return 0;
    };
    driver.get_eof = [](const H5FD_t* file, H5FD_mem_t) { return of(file).channel->size; };
    driver.read = [](H5FD_t* file, H5FD_mem_t, hid_t, haddr_t at, std::size_t count, void* to) {
      auto* const bytes = static_cast<char*>(to);
      const std::size_t done = of(file).channel->transfer(pread, bytes, count, at);
      std::memset(bytes + done, 0, count - done);
      return 0;
    };
    driver.write = [](H5FD_t* file, H5FD_mem_t, hid_t, haddr_t at, std::size_t count,
                      const void* from) {
      Channel& channel = *of(file).channel;
      const std::size_t done = channel.transfer(pwrite, static_cast<const char*>(from), count, at);
      if (done < count && channel.error == 0) channel.error = ENOSPC;
      channel.size = std::max<haddr_t>(channel.size, at + count);
      return 0;
    };
    driver.truncate = [](H5FD_t* file, hid_t, hbool_t) {
      Channel& channel = *of(file).channel;
      if (channel.size == of(file).end || channel.error != 0) return 0;
      channel.size = of(file).end;
      if (ftruncate(channel.descriptor, static_cast<off_t>(channel.size)) != 0)
        channel.error = errno;
      return 0;
    };
    return driver;
  }
};

// One open HDF5 file, with its own registration of the driver.
class Hdf5Session {
 public:
  Hdf5Session(int descriptor, haddr_t size)
      : channel_(std::make_shared<Channel>(Channel{descriptor, size})) {}
  ~Hdf5Session() {
    with_hdf5([&] {
      // Nothing more is written to a file that is given up.
      channel_->error = ECANCELED;
      if (file_ >= 0) H5Fclose(file_);
      if (driver_ >= 0) H5FDunregister(driver_);
    });
  }
  Hdf5Session(const Hdf5Session&) = delete;
  Hdf5Session& operator=(const Hdf5Session&) = delete;

  hid_t file() const { return file_; }
  int error() const { return channel_->error; }

  // open() and close() must be called inside with_hdf5().
  void open(bool is_new) {
    const H5FD_class_t description = Driver::description();
    driver_ = succeeded(H5FDregister(&description));
    const Id access(H5Pcreate(H5P_FILE_ACCESS));
    const std::shared_ptr<Channel>* const given = &channel_;
    succeeded(H5Pset_driver(access, driver_, static_cast<const void*>(&given)));
    // From the format of 1.8 on, HDF5's own records have checksums.
    if (is_new) succeeded(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
    file_ = succeeded(is_new ? H5Fcreate("/amplux", H5F_ACC_TRUNC, H5P_DEFAULT, access)
                             : H5Fopen("/amplux", H5F_ACC_RDONLY, access));
  }
  void close() { succeeded(H5Fclose(std::exchange(file_, -1))); }

 private:
  std::shared_ptr<Channel> channel_;
  hid_t driver_ = -1, file_ = -1;
};

}  // namespace amplux::io
