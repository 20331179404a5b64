using System;
using Hqvp.Geometry;

namespace Hqvp.Protocol
{
    /// <summary>
    /// Turns the user's coordinates into the swarm's, and back. A float cannot hold a map coordinate, so the origin is
    /// kept in fixed point. Degrees are projected on the plane that touches the WGS 84 ellipsoid at the origin.
    /// </summary>
    internal sealed class UserFrame
    {
        private const int Places = 9;
        private const long One = 1000000000;
        private const long Limit = 4 * One * One;

        private const float EquatorialRadius = 6378137;
        private const float EccentricitySquared = 0.00669438f;
        private const float RadiansPerDegree = 0.017453292f;

        // Newton's method undoes the projection. It stops at a millimetre, or at what a float resolves far out.
        private const int MostSteps = 8;
        private const float NearMetres = 0.001f;
        private const float NearPart = 5e-7f;

        private readonly bool _isInRange;
        private readonly long _originX;
        private readonly long _originY;

        /// <summary>Reads the origin's two doubles from a settings message.</summary>
        internal UserFrame(byte[] message, int originAt, bool inDegrees)
        {
            InDegrees = inDegrees;
            _isInRange = TryFromDouble(BitConverter.ToInt64(message, originAt), out _originX)
                && TryFromDouble(BitConverter.ToInt64(message, originAt + 8), out _originY);
        }

        internal bool InDegrees { get; }

        /// <summary>
        /// Takes x and y, or longitude and latitude, as JSON writes them. False if they are out of range.
        /// </summary>
        internal bool TryToLocal(string first, string second, float[] point)
        {
            if (!_isInRange || !TryParse(first, out long x) || !TryParse(second, out long y))
            {
                return false;
            }

            if (!InDegrees)
            {
                point[0] = ToFloat(x - _originX);
                point[1] = ToFloat(y - _originY);
                return true;
            }

            // The short way round, which may cross the date line. The far side of the Earth has no place on the plane.
            long east = WrapRound(x - _originX);
            return Abs(x) <= 360 * One && Abs(y) <= 90 * One && Project(ToRadians(east), y, point);
        }

        /// <summary>
        /// Adds a point of the swarm's frame to a JSON object, as <c>userX</c> and <c>userY</c> or as <c>lon</c> and
        /// <c>lat</c>. It adds nothing if the point has no such coordinates.
        /// </summary>
        internal void Write(float x, float y, JsonWriter json)
        {
            if (_isInRange && !InDegrees)
            {
                json.Raw("userX", Format(_originX + ToFixed(x))).Raw("userY", Format(_originY + ToFixed(y)));
            }
            else if (_isInRange && TryUnproject(x, y, out float east, out long latitude))
            {
                long longitude = WrapRound(_originX + ToFixed(east / RadiansPerDegree));
                json.Raw("lon", Format(longitude)).Raw("lat", Format(latitude));
            }
        }

        private static long WrapRound(long degrees)
        {
            degrees %= 360 * One;
            return degrees + (degrees > 180 * One ? -360 * One : degrees < -180 * One ? 360 * One : 0);
        }

        private static long ToFixed(float value)
        {
            int whole = (int)value;
            return (whole * One) + (int)((value - whole) * One);
        }

        private static string Format(long value)
        {
            string fraction = ((int)(Abs(value) % One)).ToString().PadLeft(Places, '0').TrimEnd('0');
            return (value < 0 ? "-" : "") + (Abs(value) / One).ToString() + (fraction.Length > 0 ? "." : "") + fraction;
        }

        private static long Abs(long value) => value < 0 ? -value : value;

        private static float ToFloat(long value) => (float)(value / One) + ((float)(value % One) / One);

        private static float ToRadians(long degrees) => ToFloat(degrees) * RadiansPerDegree;

        private static float Sin(float radians) => (float)Math.Sin(radians);

        private static float Cos(float radians) => (float)Math.Cos(radians);

        // From the distance to the pole, near which a latitude in floats leaves its cosine few digits.
        private static float CosOfLatitude(long latitude) => Sin(ToRadians((90 * One) - Abs(latitude)));

        private static bool TryFromDouble(long bits, out long value)
        {
            const int FractionBits = 52, Bias = 1023, KeptBits = 32;
            long mantissa = (bits & ((1L << FractionBits) - 1)) | (1L << FractionBits);
            int exponent = (int)((bits >> FractionBits) & 0x7FF) - Bias;
            value = 0;
            if (exponent > 30 || exponent < -KeptBits)
            {
                return exponent < 0;
            }

            int shift = FractionBits - KeptBits - exponent;
            long scaled = shift >= 0 ? mantissa >> shift : mantissa << -shift;
            value = ((scaled >> KeptBits) * One) + (((scaled & ((1L << KeptBits) - 1)) * One) >> KeptBits);
            value = bits < 0 ? -value : value;
            return true;
        }

        private static bool TryParse(string text, out long value)
        {
            value = 0;
            int marker = text.IndexOfAny(new[] { 'e', 'E' }), exponent = 0;
            if (marker >= 0 && !int.TryParse(text.Substring(marker + 1).TrimStart('+'), out exponent))
            {
                return false;
            }

            char[] chars = (marker < 0 ? text : text.Substring(0, marker)).ToCharArray();
            bool isFraction = false;
            for (int i = chars.Length > 0 && chars[0] == '-' ? 1 : 0; i < chars.Length; i++)
            {
                int digit = chars[i] - '0';
                if (chars[i] == '.' && !isFraction)
                {
                    isFraction = true;
                }
                else if (digit < 0 || digit > 9)
                {
                    return false;
                }
                else if (value < Limit / 10)
                {
                    value = (10 * value) + digit;
                    exponent -= isFraction ? 1 : 0;
                }
                else
                {
                    exponent += isFraction ? 0 : 1;
                }
            }

            for (exponent += Places; exponent != 0 && value != 0; exponent -= exponent > 0 ? 1 : -1)
            {
                if (exponent > 0 && value >= Limit / 10)
                {
                    return false;
                }

                value = exponent > 0 ? value * 10 : value / 10;
            }

            value = chars.Length > 0 && chars[0] == '-' ? -value : value;
            return true;
        }

        private bool TryUnproject(float x, float y, out float east, out long latitude)
        {
            var point = new float[2];
            float near = NearMetres + (NearPart * (Floats.Abs(x) + Floats.Abs(y)));
            float sinOrigin = Sin(ToRadians(_originY));
            east = 0;
            latitude = _originY;
            for (int step = 0; step < MostSteps && Abs(latitude) < 90 * One && Project(east, latitude, point); step++)
            {
                float dx = x - point[0], dy = y - point[1];
                if (Floats.Abs(dx) + Floats.Abs(dy) < near)
                {
                    return true;
                }

                // Away from the origin's meridian, north is turned against the plane's y.
                float sin = Sin(east * sinOrigin), cos = Cos(east * sinOrigin);
                east += ((dx * cos) + (dy * sin)) / (EquatorialRadius * CosOfLatitude(latitude));
                latitude += ToFixed(((dy * cos) - (dx * sin)) / (EquatorialRadius * RadiansPerDegree));
            }

            return false;
        }

        // Written in differences from the origin, which keeps the digits that a float has.
        private bool Project(float east, long latitude, float[] point)
        {
            float sinOrigin = Sin(ToRadians(_originY)), cosOrigin = CosOfLatitude(_originY);
            float north = ToRadians(latitude - _originY), halfEast = Sin(east / 2);
            float sinRise = 2 * CosOfLatitude((latitude + _originY) / 2) * Sin(north / 2);
            float sin = sinOrigin + sinRise, cos = CosOfLatitude(latitude);

            // The radius of curvature across the meridian, and how much it has grown since the origin.
            float radius = EquatorialRadius / Floats.Sqrt(1 - (EccentricitySquared * sin * sin));
            float growth = radius * EccentricitySquared * sinRise * (sin + sinOrigin) / 2;
            point[0] = radius * cos * Sin(east);
            point[1] = (radius * (Sin(north) + (2 * cos * sinOrigin * halfEast * halfEast)))
                - (EccentricitySquared * cosOrigin * ((radius * sinRise) + (growth * sinOrigin)));
            return (sin * sinOrigin) + (cos * cosOrigin * Cos(east)) > 0;
        }
    }
}
