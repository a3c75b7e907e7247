// What the march asks of a grid. Part of kernels-inl.hpp.
//
// A geometry is an aggregate that holds the state of the lanes, with these members:
//   static start(scene, rays, scratch)            works out what each ray of a batch begins with
//   take(scene, rays, scratch, refill)            puts new rays on some lanes
//   advance(scene, scratch, block)                steps all lanes through a block of cells
//   static move(scene, rays, scratch, length)     puts each ray that has an end_cell at `length`
//                                                 beyond its entry into that cell
//   kNotesEntries                                 whether `move` needs scratch.entry
//   kWaits                                        whether a lane that is inside may stand still

struct Block {
  alignas(
      sizeof(Ints)) std::int32_t cells[kStepsInBlock][kLanes];  // 0 on a lane that is not inside
  Floats lengths[kStepsInBlock];
  Mask inside[kStepsInBlock + 1];  // before each step; the march sets the first
  Mask moving[kStepsInBlock];      // only from a geometry that waits
};
