// The file that a run goes on from, and saves itself to. All of this is collective.
#pragma once

#include <memory>
#include <string>

#include "context/call_context.hpp"
#include "io/disk.hpp"
#include "result/file/result_file.hpp"

namespace amplux {

// Reads the file, if there is one, when it is constructed, and knows when the next write is due.
class Checkpoint {
 public:
  // Only rank 0 needs to reach the file.
  Checkpoint(const CheckpointRequest& request, const Communicator& ranks) : request_(request) {
    ranks.require_same({{"the checkpoint", in_quotes(request.path)}});
    if (!is_wanted()) return;
    if (ranks.rank() == 0 && !io::is_vacant(request.path))
      found_ = load_result(request.path).loaded_sums;
    if (ranks.any(found_ != nullptr) && !found_) found_ = std::make_shared<const RestartData>();
  }

  bool is_wanted() const { return !request_.path.empty(); }
  std::string name() const { return "the checkpoint " + in_quotes(request_.path); }
  // The restart data that the file held. Null if there was no file, or once they have been taken.
  std::shared_ptr<const RestartData> take_found() { return std::move(found_); }

  // Whether it is time to write. The first write is due at once, so that a path that cannot be
  // written fails early.
  bool is_due(const CallContext& context) const {
    return is_wanted() && context.ranks().any(context.monitor.seconds() >= due_at_);
  }
  void write(const CallContext& context, const Result& result) {
    save_result(result, request_.path, context.ranks());
    context.log.debug("saved ", result.work.histories, " histories to ", name());
    due_at_ = context.monitor.seconds() + request_.seconds;
  }

 private:
  CheckpointRequest request_;
  std::shared_ptr<const RestartData> found_;
  double due_at_ = 0;
};

}  // namespace amplux
