#include "io/hdf5/hdf5_file.hpp"

#include "base/error.hpp"

#ifdef AMPLUX_HDF5
#include "io/hdf5/hdf5_data.hpp"
#endif

namespace amplux::io {

#ifdef AMPLUX_HDF5

namespace {

constexpr const char* kChecksum = "crc32";
constexpr const char* kSignature = "\x89HDF\r\n\x1a\n";

// The largest compression ratio of deflate, with which a user may have repacked a file.
constexpr double kBestCompression = 1032;

bool object_exists(hid_t file, const std::string& object) {
  if (object == ".") return true;
  for (std::size_t end = 0; end != std::string::npos;) {
    end = object.find('/', end + 1);
    const std::string part = object.substr(0, end);
    if (succeeded(H5Lexists(file, part.c_str(), H5P_DEFAULT)) == 0) return false;
    H5L_info_t link{};
    succeeded(H5Lget_info(file, part.c_str(), &link, H5P_DEFAULT));
    if (link.type != H5L_TYPE_HARD) throw Flaw("lies behind a soft or an external link");
  }
  return true;
}

Id open_object(hid_t file, const std::string& object) {
  if (!object_exists(file, object)) throw Flaw("is missing");
  return Id(H5Oopen(file, object.c_str(), H5P_DEFAULT));
}

// Link properties that create any missing groups along a path.
Id link_properties() {
  const Id links(H5Pcreate(H5P_LINK_CREATE));
  succeeded(H5Pset_create_intermediate_group(links, 1));
  return Id(H5Pcopy(links));
}

// Refuses a dataset whose numbers are in other files, or need a plug-in.
bool is_compressed(hid_t dataset) {
  const Id creation(H5Dget_create_plist(dataset));
  if (H5Pget_layout(creation) == H5D_VIRTUAL || H5Pget_external_count(creation) != 0) {
    throw Flaw("has its numbers in an external file");
  }
  const int filters = succeeded(H5Pget_nfilters(creation));
  for (int i = 0; i < filters; ++i) {
    const H5Z_filter_t filter =
        H5Pget_filter2(creation, i, nullptr, nullptr, nullptr, 0, nullptr, nullptr);
    if (filter != H5Z_FILTER_DEFLATE && filter != H5Z_FILTER_SHUFFLE &&
        filter != H5Z_FILTER_FLETCHER32) {
      throw Flaw("has a filter other than gzip, shuffle and Fletcher's");
    }
  }
  return filters > 0;
}

}  // namespace

template <class Action>
void Hdf5Writer::attempt(const Action& action) {
  try {
    with_hdf5(action);
  } catch (const Hdf5Failure&) {
    // The driver hides failed writes from HDF5, so HDF5 itself can fail only for lack of memory.
    if (session_->error() == 0) throw Error(ErrorCode::kOutOfMemory, "HDF5 is out of memory");
  }
  if (session_->error() != 0) file_.fail(session_->error());
}

Hdf5Writer::Hdf5Writer(const std::string& path)
    : file_(path), session_(std::make_unique<Hdf5Session>(file_.descriptor(), 0)) {
  attempt([&] { session_->open(true); });
}

void Hdf5Writer::put_dataset(const std::string& name, const Data& data, Storage storage) {
  Bytes bytes(data);
  if (storage == Storage::kSparse && bytes.are_zero()) bytes.size = 0;
  const Data checksum{{}, std::vector{bytes.checksum()}};
  attempt([&] {
    const Id type = type_of(data);
    const Id dataset(H5Dcreate2(session_->file(), name.c_str(), type, dataspace_of(data),
                                link_properties(), H5P_DEFAULT, H5P_DEFAULT));
    if (bytes.size > 0) {
      succeeded(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes.data));
    }
    write_attribute(dataset, kChecksum, checksum);
  });
}

void Hdf5Writer::put_attribute(const std::string& object, const std::string& name,
                               const Data& data) {
  attempt([&] {
    const hid_t file = session_->file();
    const Id holder(
        object_exists(file, object)
            ? H5Oopen(file, object.c_str(), H5P_DEFAULT)
            : H5Gcreate2(file, object.c_str(), link_properties(), H5P_DEFAULT, H5P_DEFAULT));
    write_attribute(holder, name.c_str(), data);
  });
}

void Hdf5Writer::commit() {
  attempt([&] { session_->close(); });
  file_.commit();
}

template <class Action>
auto Hdf5Reader::attempt(const std::string& what, const Action& action) const {
  decltype(action(hid_t{})) found{};
  std::string flaw;
  try {
    with_hdf5([&] { found = action(session_->file()); });
  } catch (const Hdf5Failure&) {
    flaw = "cannot be read";
  } catch (const Flaw& error) {
    flaw = error.what();
  }
  if (session_->error() != 0) file_.fail(session_->error());
  if (!flaw.empty()) refuse_damage(text(what == "." ? "the root" : in_quotes(what), " ", flaw));
  return found;
}

Hdf5Reader::Hdf5Reader(const std::string& path)
    : path_(path),
      file_(path),
      session_(std::make_unique<Hdf5Session>(file_.descriptor(), file_.size())) {
  try {
    with_hdf5([&] { session_->open(false); });
  } catch (const Hdf5Failure&) {
    if (session_->error() != 0) file_.fail(session_->error());
    std::string start(8, '\0');
    if (pread(file_.descriptor(), start.data(), start.size(), 0) > 0 && start == kSignature) {
      refuse_damage(text("it is cut short at ", file_.size(), " bytes, or its header is spoilt"));
    }
    refuse(in_quotes(path), file_.size() == 0 ? " is empty" : " is not an HDF5 file",
           "; expected a result that Amplux saved");
  }
}

bool Hdf5Reader::has(const std::string& object) const {
  return attempt(object, [&](hid_t file) { return object_exists(file, object); });
}

bool Hdf5Reader::has_attribute(const std::string& object, const std::string& name) const {
  return attempt(object, [&](hid_t file) {
    return succeeded(H5Aexists(open_object(file, object), name.c_str())) > 0;
  });
}

std::vector<std::string> Hdf5Reader::members(const std::string& group) const {
  return attempt(group, [&](hid_t file) {
    std::vector<std::string> names;
    const auto add = [](hid_t, const char* name, const H5L_info_t*, void* to) noexcept {
      try {
        static_cast<std::vector<std::string>*>(to)->emplace_back(name);
        return 0;
      } catch (const std::bad_alloc&) {
        return 1;
      }
    };
    const Id holder = open_object(file, group);
    if (succeeded(H5Literate(holder, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, add, &names)) > 0) {
      throw std::bad_alloc();
    }
    return names;
  });
}

Data Hdf5Reader::dataset(const std::string& name, Storage storage) const {
  return attempt(name, [&](hid_t file) {
    const Id dataset = open_object(file, name);
    const double most =
        (is_compressed(dataset) ? kBestCompression : 1) *
        static_cast<double>(std::min<hsize_t>(H5Dget_storage_size(dataset), file_.size()));
    const Id type(H5Dget_type(dataset));
    Declared declared(type, Id(H5Dget_space(dataset)));
    const auto has_checksum = [&](std::int64_t sum) {
      return read_attribute(dataset, kChecksum).items == decltype(Data::items)(std::vector{sum});
    };
    const bool is_of_zeros = storage == Storage::kSparse && has_checksum(0);
    if (is_of_zeros && most == 0) return declared.data;
    Data data = std::move(declared).filled(type, most, [&](hid_t as, void* to) {
      return H5Dread(dataset, as, H5S_ALL, H5S_ALL, H5P_DEFAULT, to);
    });
    const Bytes bytes(data);
    if (!has_checksum(bytes.checksum()) && !(is_of_zeros && bytes.are_zero())) {
      throw Flaw("fails its checksum");
    }
    return data;
  });
}

Data Hdf5Reader::attribute(const std::string& object, const std::string& name) const {
  return attempt(
      object, [&](hid_t file) { return read_attribute(open_object(file, object), name.c_str()); });
}

#else

namespace {

[[noreturn]] void refuse_without_hdf5() {
  refuse(
      "this build of Amplux has no HDF5, so it cannot save or load results; install HDF5 and build "
      "again with AMPLUX_HDF5=ON");
}

}  // namespace

class Hdf5Session {};

Hdf5Writer::Hdf5Writer(const std::string& path) : file_((refuse_without_hdf5(), path)) {}
void Hdf5Writer::put_dataset(const std::string&, const Data&, Storage) { refuse_without_hdf5(); }
void Hdf5Writer::put_attribute(const std::string&, const std::string&, const Data&) {
  refuse_without_hdf5();
}
void Hdf5Writer::commit() { refuse_without_hdf5(); }

Hdf5Reader::Hdf5Reader(const std::string& path) : file_((refuse_without_hdf5(), path)) {}
bool Hdf5Reader::has(const std::string&) const { refuse_without_hdf5(); }
bool Hdf5Reader::has_attribute(const std::string&, const std::string&) const {
  refuse_without_hdf5();
}
std::vector<std::string> Hdf5Reader::members(const std::string&) const { refuse_without_hdf5(); }
Data Hdf5Reader::dataset(const std::string&, Storage) const { refuse_without_hdf5(); }
Data Hdf5Reader::attribute(const std::string&, const std::string&) const { refuse_without_hdf5(); }

#endif

Hdf5Writer::~Hdf5Writer() = default;
Hdf5Reader::~Hdf5Reader() = default;

void Hdf5Reader::refuse_damage(const std::string& cause) const {
  refuse(in_quotes(path_), " is damaged: ", cause);
}

}  // namespace amplux::io
