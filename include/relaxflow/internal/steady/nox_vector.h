#pragma once

#include <Epetra_Vector.h>
#include <NOX_Abstract_Vector.H>

namespace relaxflow::internal
{
  /// An Epetra_Vector as NOX sees it. NOX's own adapter lies in a library that loads over twenty
  /// others, which would add a tenth of a second to the start of every run.
  class NoxVector final : public NOX::Abstract::Vector
  {
  public:
    explicit NoxVector(const Epetra_BlockMap &map)
      : values(map)
    {
    }

    NoxVector(const NoxVector &) = default;

    Vector &
    init(const double gamma) override
    {
      values.PutScalar(gamma);
      return *this;
    }

    Vector &
    random(bool /*has_seed*/, int /*seed*/) override
    {
      values.Random();
      return *this;
    }

    Vector &
    abs(const Vector &y) override
    {
      values.Abs(of(y));
      return *this;
    }

    Vector &
    operator=(const Vector &y) override
    {
      values = of(y);
      return *this;
    }

    Vector &
    reciprocal(const Vector &y) override
    {
      values.Reciprocal(of(y));
      return *this;
    }

    Vector &
    scale(const double gamma) override
    {
      values.Scale(gamma);
      return *this;
    }

    Vector &
    scale(const Vector &a) override
    {
      values.Multiply(1, values, of(a), 0);
      return *this;
    }

    Vector &
    update(const double alpha, const Vector &a, const double gamma) override
    {
      values.Update(alpha, of(a), gamma);
      return *this;
    }

    Vector &
    update(const double  alpha,
           const Vector &a,
           const double  beta,
           const Vector &b,
           const double  gamma) override
    {
      values.Update(alpha, of(a), beta, of(b), gamma);
      return *this;
    }

    [[nodiscard]] Teuchos::RCP<Vector>
    clone(NOX::CopyType /*type*/) const override
    {
      return Teuchos::rcp(new NoxVector(*this));
    }

    [[nodiscard]] double
    norm(const NormType type) const override
    {
      double result = 0;
      if (type == TwoNorm)
        values.Norm2(&result);
      else if (type == OneNorm)
        values.Norm1(&result);
      else
        values.NormInf(&result);
      return result;
    }

    [[nodiscard]] double
    norm(const Vector &weights) const override
    {
      return std::sqrt(NoxVector(*this).scale(weights).innerProduct(*this));
    }

    [[nodiscard]] double
    innerProduct(const Vector &y) const override
    {
      double result = 0;
      values.Dot(of(y), &result);
      return result;
    }

    [[nodiscard]] NOX::size_type
    length() const override
    {
      return values.GlobalLength64();
    }

    Epetra_Vector values;

  private:
    static const Epetra_Vector &
    of(const Vector &vector)
    {
      return dynamic_cast<const NoxVector &>(vector).values;
    }
  };
} // namespace relaxflow::internal
