#include <cmath>
#include <utility>

#include "medium/wavelength_groups.hpp"
#include "result/file/build_grid.hpp"
#include "result/file/result_file.hpp"
#include "result/file/result_layout.hpp"
#include "result/file/saved_warnings.hpp"
#include "result/result_tallies.hpp"

namespace amplux {
namespace {

// The items of a dataset or an attribute. Refuses another type, and another shape if one is given.
template <class Items>
Items items_of(const io::Hdf5Reader& file, const std::string& name, io::Data data,
               const std::optional<Shape>& shape) {
  if (!std::holds_alternative<Items>(data.items)) file.refuse_damage(name + " has the wrong type");
  if (shape && data.shape != *shape) {
    file.refuse_damage(
        text(name, " has the shape ", shape_text(data.shape), "; expected ", shape_text(*shape)));
  }
  return std::get<Items>(std::move(data.items));
}

// Reads the attributes of one group of a file, for the lists of result_layout.hpp.
struct AttributeReader {
  const io::Hdf5Reader& file;
  std::string object;

  std::string called(const char* name) const {
    return text("the attribute ", name, object == "." ? "" : " of " + object);
  }
  template <class Items>
  Items read(const char* name, const Shape& shape = {}) const {
    return items_of<Items>(file, called(name), file.attribute(object, name), shape);
  }
  // No number in the format may be negative.
  template <class T>
  void number(const char* name, T& value) const {
    const auto found = read<std::vector<layout::Number<T>>>(name)[0];
    if (!(static_cast<double>(found) >= 0)) file.refuse_damage(text(called(name), " is ", found));
    value = static_cast<T>(found);
  }
  template <class Doubles>
  void numbers(const char* name, Doubles& values) const {
    constexpr int kCount = sizeof(Doubles) / sizeof(double);
    const auto all = read<std::vector<double>>(name, {kCount});
    for (int i = 0; i < kCount; ++i) values[i] = all[i];
  }
  template <class T, class Labels>
  void label(const char* name, T& value, const Labels& labels) const {
    const auto found = read<std::string>(name);
    for (const auto& [meaning, label] : labels) {
      if (found != label) continue;
      value = meaning;
      return;
    }
    file.refuse_damage(text(called(name), " is ", in_quotes(found)));
  }
};

// Returns make(). Input that make() refuses is reported as damage to the file.
template <class Make>
auto made_from(const io::Hdf5Reader& file, const Make& make) {
  try {
    return make();
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kInvalidInput) throw;
    file.refuse_damage(error.what());
  }
}

GridInput::Numbers numbers_in(const io::Hdf5Reader& file, const std::string& name) {
  io::Data data = file.dataset(name);
  Shape shape = data.shape;
  return {std::move(shape), items_of<std::vector<double>>(file, name, std::move(data), {})};
}

void require_format(const io::Hdf5Reader& file, const std::string& path) {
  if (!file.has_attribute(".", "format_version") || !file.has_attribute(".", "library_version") ||
      !file.has_attribute(".", "format")) {
    refuse(in_quotes(path),
           " is an HDF5 file of another kind; expected a result that Amplux saved");
  }
  const AttributeReader root{file, "."};
  std::int64_t version = 0;
  root.number("format_version", version);
  if (version > layout::kVersion) {
    refuse(in_quotes(path), " has the format version ", version, ", and Amplux ", this_release(),
           " reads up to version ", layout::kVersion, "; load it with a newer release");
  }
  if (version < 1) file.refuse_damage("its format version is 0");
  bool is_ours = false;
  root.label("format", is_ours, layout::Labels<bool, 1>{{{true, layout::kFormat}}});
}

void read_grid(const io::Hdf5Reader& file, RunSetup& setup) {
  GridInput input;
  AttributeReader{file, "grid"}.label("kind", input.form, layout::kGridForms);
  for (int part = 0; GridPart{part} <= GridPart::kSites; ++part) {
    const std::string name = text("grid/", kGridPartNames[part]);
    if (file.has(name)) input.parts[GridPart{part}] = numbers_in(file, name);
  }
  const PartitionedGrid made = made_from(file, [&] { return build_grid(input); });
  setup.grid = made.grid;
  setup.partition = made.partition;
}

void read_images(const io::Hdf5Reader& file, const layout::Counts& counts, RunSetup& setup) {
  if (file.has("wavelengths")) {
    const GridInput::Numbers edges = numbers_in(file, "wavelengths");
    setup.wavelengths =
        made_from(file, [&] { return checked_bin_edges(array_over("wavelengths", edges)); });
  }
  for (std::int64_t index = 0; index < counts.cameras; ++index) {
    const std::string group = text("cameras/", index);
    CameraRequest camera{};
    camera.name = items_of<std::string>(file, group, file.dataset(group + "/name"), {});
    layout::list_camera(camera, AttributeReader{file, group});
    made_from(file, [&] { setup.cameras.add(setup.grid->frame(), camera); });
  }
  const bool has_run = setup.kind == ResultKind::kRun || setup.kind == ResultKind::kSaturation;
  ImageLayout& images = setup.images;
  images.cameras = static_cast<std::int32_t>(counts.cameras);
  images.spectral = has_run && !setup.wavelengths.empty();
  if (images.spectral) images.bands = static_cast<std::int32_t>(setup.wavelengths.size()) - 1;
  if (setup.method.polarization) images.stokes = 4;
}

StoredTally read_tally(const io::Hdf5Reader& file, const std::string& group, const Shape& shape) {
  const auto read = [&](const std::string& name) {
    return items_of<std::vector<double>>(file, name, file.dataset(name, io::Storage::kSparse),
                                         shape);
  };
  StoredTally tally{read(group + "/value"), read(group + "/error"), read(group + "/vov")};
  AttributeReader{file, group}.number("trusted", tally.trusted);
  return tally;
}

void read_tallies(const io::Hdf5Reader& file, Result& result) {
  const RunSetup& setup = *result.setup;
  for (const TallyKey& key : keys_of(setup)) {
    if (key.is_cell_field() ? !file.has(key.path()) : !has_tally(result, key)) continue;
    result.tallies[key] =
        read_tally(file, key.path(), form_of(setup, key).shape(setup.grid->shape()));
  }
}

void read_warnings(const io::Hdf5Reader& file, std::vector<std::string>& sentences) {
  while (file.has("warnings") && file.has(text("warnings/", sentences.size()))) {
    const std::string name = text("warnings/", sentences.size());
    SavedWarning warning{items_of<std::string>(file, name, file.dataset(name), {}), {}};
    if (file.has_attribute(name, "indices_at")) {
      warning.places =
          items_of<std::vector<std::int64_t>>(file, name, file.attribute(name, "indices_at"), {});
    }
    const std::optional<std::string> marked = warning.marked();
    if (!marked) file.refuse_damage(name + " has indices that do not fit its text");
    sentences.push_back(*marked);
  }
}

RestartData read_sums(const io::Hdf5Reader& file) {
  RestartData sums;
  if (!file.has("resume")) return sums;
  for (const std::string& name : file.members("resume"))
    sums[name] = file.dataset("resume/" + name);
  return sums;
}

}  // namespace

Result load_result(const std::string& path) {
  const io::Hdf5Reader file(path);
  require_format(file, path);
  const auto at = [&](std::string object) { return AttributeReader{file, std::move(object)}; };
  const auto setup = std::make_shared<RunSetup>();
  Result result;
  result.setup = setup;
  layout::Counts counts;
  layout::list_outcome(result, *setup, counts, at);
  layout::list_settings(*setup, at);
  if (!(setup->length_unit > 0 && is_finite(setup->length_unit))) {
    file.refuse_damage(text("the attribute length_unit is ", setup->length_unit));
  }

  const Measurement k{counts.multiplication[0], counts.multiplication[1]};
  if (!std::isnan(k.value)) setup->multiplication = k;
  result.solved_batches = counts.batches;
  read_grid(file, *setup);
  read_images(file, counts, *setup);
  for (std::int64_t kind = 0; kind < counts.molecules; ++kind) {
    layout::list_molecule(setup->molecules.emplace_back(), at(text("molecules/", kind)));
  }
  read_tallies(file, result);
  read_warnings(file, result.warnings.sentences);
  result.loaded_sums = std::make_shared<const RestartData>(read_sums(file));
  return result;
}

}  // namespace amplux
