using System;

namespace Hqvp.Geometry
{
    /// <summary>An agent's cost for a point at offset d from it: d'Pd + gain, with P positive definite.</summary>
    public sealed class Metric
    {
        internal const float MinEntry = 1e-18f;
        internal const float MaxEntry = 1e15f;
        internal const float MaxGain = 1e30f;

        /// <summary>A matrix whose xy² / (xx yy) is nearer to 1 than this is singular in single precision.</summary>
        internal const float MaxSquaredCorrelation = 0.999999f;

        private readonly float _xx;
        private readonly float _xy;
        private readonly float _yy;
        private readonly float _gain;

        /// <summary>Makes a metric from the entries of P.</summary>
        /// <exception cref="ArgumentException">P is not positive definite, or a value is out of range.</exception>
        public Metric(float xx, float xy, float yy, float gain)
        {
            Require(xx, xy, yy, gain);
            _xx = xx;
            _xy = xy;
            _yy = yy;
            _gain = gain;
        }

        /// <summary>The first diagonal entry of P.</summary>
        public float Xx => _xx;

        /// <summary>The off-diagonal entry of P.</summary>
        public float Xy => _xy;

        /// <summary>The second diagonal entry of P.</summary>
        public float Yy => _yy;

        /// <summary>The paper's mu. Raising it shrinks the cell; only differences between agents matter.</summary>
        public float Gain => _gain;

        /// <summary>P's lesser eigenvalue: the least that the cost grows with the square of a distance.</summary>
        public float LeastEigenvalue => (_xx * _yy - _xy * _xy) / Matrices.GreaterEigenvalue(_xx, _xy, _yy);

        /// <summary>Makes a metric from P's eigenvalues along and across a heading, anticlockwise from x.</summary>
        public static Metric FromAxes(float along, float across, float degrees, float gain)
        {
            float radians = degrees * (3.14159265f / 180);
            float cos = (float)Math.Cos(radians);
            float sin = (float)Math.Sin(radians);
            Require(along, 0, across, gain);
            float excess = along - across;
            return new Metric(across + excess * cos * cos, excess * cos * sin, along - excess * cos * cos, gain);
        }

        /// <summary>Makes the metric of a Gaussian sensor: its cost is minus the log of the density.</summary>
        public static Metric FromCovariance(float xx, float xy, float yy)
        {
            Require(xx, xy, yy, 0);
            float determinant = xx * yy - xy * xy;
            float scale = 0.5f / determinant;
            float gain = (float)Math.Log(2 * 3.14159265f * Floats.Sqrt(determinant));
            return new Metric(yy * scale, -xy * scale, xx * scale, gain);
        }

        internal static bool IsValid(float xx, float xy, float yy, float gain) =>
            Floats.IsWithin(xx, MaxEntry) && Floats.IsWithin(xy, MaxEntry) && Floats.IsWithin(yy, MaxEntry)
            && Floats.IsWithin(gain, MaxGain) && xx >= MinEntry && yy >= MinEntry
            && xy * xy < MaxSquaredCorrelation * xx * yy;

        [InCallersFrame]
        private static void Require(float xx, float xy, float yy, float gain)
        {
            if (!IsValid(xx, xy, yy, gain))
            {
                throw new ArgumentException("metric is not positive definite, or out of range");
            }
        }
    }
}
