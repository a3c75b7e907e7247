// What the march needs of a grid. Part of kernels-inl.hpp.
//
// A geometry is an aggregate that holds the state of the vector lanes, with these members:
//   static start(scene, rays, scratch)         works out the first state of each ray of a bundle
//   take(scene, rays, scratch, refill)         puts new rays on idle lanes
//   advance(scene, scratch, block)             steps all lanes through kStepsInBlock cells
//   static move(scene, rays, scratch, length)  puts each ray that has an end_cell at `length`
//                                              beyond its entry into that cell
//   kNotesEntries                              whether `move` needs scratch.entry
//   kWaits                                     whether a lane that is inside may stand still

// The next kStepsInBlock cells that each lane crosses, and the lengths of its segments in them.
struct Block {
  // 0 on a lane that is not inside.
  alignas(sizeof(Ints)) std::int32_t cells[kStepsInBlock][kLanes];
  Floats lengths[kStepsInBlock];
  Mask inside[kStepsInBlock + 1];  // before each step; the march sets the first
  Mask moving[kStepsInBlock];      // only from a geometry that waits
};
