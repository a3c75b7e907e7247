#include <optional>

#include "result/file/build_grid.hpp"
#include "result/file/result_file.hpp"
#include "result/file/result_layout.hpp"
#include "result/file/result_sums.hpp"
#include "result/file/saved_warnings.hpp"
#include "result/result_tallies.hpp"

namespace amplux {
namespace {

// Writes the attributes of one group of a file, for the lists of result_layout.hpp.
struct AttributeWriter {
  io::Hdf5Writer& file;
  std::string object;

  void words(const char* name, const std::string& value) const {
    file.put_attribute(object, name, {{}, value});
  }
  template <class T>
  void number(const char* name, T value) const {
    file.put_attribute(object, name, {{}, std::vector<layout::Number<T>>(1, value)});
  }
  template <class Doubles>
  void numbers(const char* name, const Doubles& values) const {
    constexpr int kCount = sizeof(Doubles) / sizeof(double);
    std::vector<double> all(kCount);
    for (int i = 0; i < kCount; ++i) all[i] = values[i];
    file.put_attribute(object, name, {{kCount}, all});
  }
  template <class T, class Labels>
  void label(const char* name, const T& value, const Labels& labels) const {
    for (const auto& [meaning, label] : labels) {
      if (meaning == value) words(name, label);
    }
  }
};

void write_description(io::Hdf5Writer& file, const Result& result) {
  const RunSetup& setup = *result.setup;
  const auto at = [&](std::string object) { return AttributeWriter{file, std::move(object)}; };
  at(".").words("format", layout::kFormat);
  at(".").number("format_version", layout::version_for(result));
  at(".").words("library_version", this_release());
  const Measurement k = setup.multiplication_or_nan();
  const layout::Counts counts{setup.images.cameras,
                              static_cast<std::int64_t>(setup.molecules.size()),
                              result.batches(),
                              {k.value, k.error}};
  layout::list_outcome(result, setup, counts, at);
  layout::list_settings(setup, at);
  for (std::size_t i = 0; i < result.warnings.sentences.size(); ++i) {
    const SavedWarning warning = SavedWarning::of(result.warnings.sentences[i]);
    const std::string name = text("warnings/", i);
    file.put_dataset(name, {{}, warning.plain});
    const auto indices = static_cast<std::int64_t>(warning.places.size());
    if (indices > 0) file.put_attribute(name, "indices_at", {{indices}, warning.places});
  }

  const GridInput& input = setup.grid->input();
  at("grid").label("kind", input.form, layout::kGridForms);
  for (const auto& [part, numbers] : input.parts) {
    file.put_dataset(text("grid/", kGridPartNames[static_cast<int>(part)]),
                     {numbers.shape, numbers.values});
  }
  const auto edges = static_cast<std::int64_t>(setup.wavelengths.size());
  if (edges > 0) {
    file.put_dataset("wavelengths", {{edges}, setup.wavelengths});
    at("wavelengths").words("unit", "m");
  }
  for (const Camera& camera : setup.cameras.all()) {
    const std::string group = text("cameras/", camera.view.index);
    file.put_dataset(group + "/name", {{}, camera.request.name});
    layout::list_camera(camera.request, at(group));
  }
  for (std::size_t kind = 0; kind < setup.molecules.size(); ++kind) {
    layout::list_molecule(setup.molecules[kind], at(text("molecules/", kind)));
  }
}

// Gathers and writes one array at a time, to spare memory. Only rank 0 has a file.
void write_tally(std::optional<io::Hdf5Writer>& file, const Result& result, const TallyKey& key,
                 const Communicator& ranks) {
  const Partition& partition = result.setup->partition;
  const TallyForm form = form_of(*result.setup, key);
  const Tally tally = tally_of(result, key);
  const std::int64_t front = element_count(form.front);
  const std::int64_t each = std::max(form.components, 1);
  const Rows rows = form.by_cell ? Rows{front,
                                        partition.cells() * each,
                                        {partition.own().begin * each, partition.own().end * each}}
                                 : Rows{1, front, {0, front}};
  const std::string group = key.path();
  for (const auto& statistic : {std::pair{"/value", &Estimate::value},
                                {"/error", &Estimate::error},
                                {"/vov", &Estimate::vov}}) {
    const auto at = [&](std::int64_t i) { return tally.at(i).*statistic.second; };
    const io::Data data{form.shape(result.setup->grid->shape()),
                        gather_rows<double>(ranks, rows, result.threads, at)};
    if (file) file->put_dataset(group + statistic.first, data, io::Storage::kSparse);
  }
  if (!file) return;
  const AttributeWriter attributes{*file, group};
  attributes.words("unit", form.unit);
  attributes.words("axes", form.axes);
  attributes.number("trusted", tally.trusted);
}

}  // namespace

const char* this_release() { return AMPLUX_RELEASE; }

void save_result(const Result& result, const std::string& path, const Communicator& ranks) {
  ranks.require_same({{"path", in_quotes(path)}});
  std::optional<io::Hdf5Writer> file;
  if (ranks.rank() == 0) write_description(file.emplace(path), result);
  for (const TallyKey& key : keys_of(*result.setup)) {
    if (has_tally(result, key)) write_tally(file, result, key, ranks);
  }
  // Only rank 0 has any.
  const RestartData sums = result.setup->state ? sums_of(result, ranks) : RestartData{};
  for (const auto& [name, data] : result.loaded_sums ? *result.loaded_sums : sums)
    file->put_dataset("resume/" + name, data);
  // A failure on any rank leaves the old file in its place.
  ranks.barrier();
  if (file) file->commit();
  ranks.barrier();
}

}  // namespace amplux
