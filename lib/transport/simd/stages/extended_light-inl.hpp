// The direct light of stars and of the background. Each launch from such a source sends each camera
// a ray, from a random point of the part that the camera sees. Part of kernels-inl.hpp.

AMPLUX_STAGE void peel_off_extended(const KernelArgs& args, Worker& worker, int begin) {
  const SceneView& scene = args.scene;
  PeelOffs& peel = worker.peel_offs;
  for (int view = 0; view < scene.camera_count; ++view) {
    const CameraView& camera = scene.cameras[view];
    for (int i = begin; i < worker.pool.rays.count; ++i) {
      const Emitter& emitter = *worker.scratch.emitter[i];
      if (emitter.direct == 0) continue;
      if (args.policy.stars_by_quadrature && emitter.kind == EmitterKind::kCone) continue;
      const DirectRay ray = direct_ray(scene, camera, emitter, worker.scratch.random[i]);
      set_candidate(scene, camera, worker, i, ray.seen,
                    (worker.pool.weight[i] + worker.pool.escaped[i]) * ray.share);
      Vec3 start = ray.start;
      Vec3 direction = camera.direction;
      if (peel.candidates.score[i] == 0) continue;
      const bool enters = scene.boundaries.enter(scene.bounds, start, direction);
      if (!enters) start = scene.bounds.lower;
      const int to = peel.rays.count++;
      peel.rays.set(to, {start, to_direction(direction), scene.grid.locate(start)});
      peel.rays.target[to] = enters ? float{kNoTarget} : float{kSkipRay};
      peel.rays.group[to] = worker.pool.rays.group[i];
      peel.queued.bin[to] = peel.candidates.bin[i];
      peel.queued.score[to] = peel.candidates.score[i];
      peel.queued.importance[to] = kNoTarget;
      peel.queued.stokes[to] = {};
      peel.row[to] = i;
      peel.camera[to] = camera.index;
      if (peel.rays.count == kPoolSize) flush_peel_offs(args, worker, Component::kDirect);
    }
  }
}
