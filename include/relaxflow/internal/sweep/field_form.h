#pragma once

namespace relaxflow::internal
{
  /// What a Field's flux and flux gradient hold. Its means and gradients are the same in all forms.
  enum class FieldForm
  {
    observed,     ///< v and its gradient, as Field says.
    transferable, ///< The relaxed flux as a linear function, which passes to another mesh.
    stored        ///< Whatever lets a run go on bit for bit.
  };

} // namespace relaxflow::internal
