namespace Hqvp.Geometry
{
    /// <summary>The rays within one sector at which a rival's curve crosses the sector's arcs or is grazed.</summary>
    internal sealed class RayEvents
    {
        // Rays nearer to each other than this are one ray in single precision.
        private const float LeastGap = 3e-7f;

        /// <summary>Rising: four crossings and a corner on each of two arcs, two grazes, and the end.</summary>
        internal readonly float[] Rays = new float[13];

        internal int Count;
        internal float From;
        internal float To;

        internal void Add(float t)
        {
            float[] rays = Rays;
            int place = Count;
            if (t - From < LeastGap || To - t < LeastGap || place == rays.Length - 1)
            {
                return;
            }

            Count++;
            for (; place > 0 && rays[place - 1] > t; place--)
            {
                rays[place] = rays[place - 1];
            }

            rays[place] = t;
        }

        /// <summary>
        /// Adds the rays at which a quartic along an arc changes sign. k0 to k4 are its Bernstein coefficients, which
        /// change sign at least as often as it does. (w, t) is the arc's control point.
        /// </summary>
        internal void Add(float k0, float k1, float k2, float k3, float k4, float w, float t)
        {
            // Walks along the arc in parts that hold one root at most. Recursion would take the board's heap.
            float done = 0, rest = 1, part = 1;
            while (true)
            {
                float a1 = k1, a2 = k2, a3 = k3, a4 = k4, b1 = 0, b2 = 0, b3 = 0;
                if (part < 1)
                {
                    // De Casteljau's split: k0 and a are the part's coefficients; a4, b and k4 are the rest's.
                    a1 = k0 + part * (k1 - k0);
                    a3 = k1 + part * (k2 - k1);
                    b1 = k2 + part * (k3 - k2);
                    b3 = k3 + part * (k4 - k3);
                    a2 = a1 + part * (a3 - a1);
                    b2 = b1 + part * (b3 - b1);
                    b1 = a3 + part * (b1 - a3);
                    a3 = a2 + part * (b1 - a2);
                    b1 += part * (b2 - b1);
                    a4 = a3 + part * (b1 - a3);
                }

                bool n0 = k0 < 0, n1 = a1 < 0, n2 = a2 < 0, n3 = a3 < 0, n4 = a4 < 0;
                if ((n0 != n1 ? 1 : 0) + (n1 != n2 ? 1 : 0) + (n2 != n3 ? 1 : 0) + (n3 != n4 ? 1 : 0) > 1
                    && part * rest > LeastGap)
                {
                    part /= 2;
                    continue;
                }

                if (n0 != n4)
                {
                    // From where the control polygon crosses.
                    float s = part * Root(k0, a1, a2, a3, a4, 0.25f * (n0 != n1 ? k0 / (k0 - a1)
                        : n1 != n2 ? 1 + a1 / (a1 - a2) : n2 != n3 ? 2 + a2 / (a2 - a3) : 3 + a3 / (a3 - a4)));
                    float r = rest * (1 - s);
                    s = done + rest * s;
                    Add((r * r * From + 2 * r * s * t + s * s * To) / (r * r + 2 * r * s * w + s * s));
                }

                if (part == 1)
                {
                    return;
                }

                done += rest * part;
                rest *= 1 - part;
                part *= 2;
                k0 = a4;
                k1 = b1;
                k2 = b2;
                k3 = b3;
            }
        }

        // Newton's method, kept inside a shrinking bracket.
        private static float Root(float k0, float k1, float k2, float k3, float k4, float s)
        {
            float below = 0, above = 1;
            for (int turn = 0; turn < 30; turn++)
            {
                float r = 1 - s, w0 = r * r * r, w1 = 3 * r * r * s, w2 = 3 * r * s * s, w3 = s * s * s;
                float left = w0 * k0 + w1 * k1 + w2 * k2 + w3 * k3, right = w0 * k1 + w1 * k2 + w2 * k3 + w3 * k4;
                float value = r * left + s * right, enough = 1e-3f * r * s + 1e-7f;
                if (value < 0 == k0 < 0)
                {
                    below = s;
                }
                else
                {
                    above = s;
                }

                // A slope of the wrong sign leads to another root, just beyond the end.
                value = (k0 < 0 ? right > left : right < left) ? value / (4 * (right - left)) : 2;
                s -= value;
                if (value < enough && value > -enough)
                {
                    break;
                }

                if (s <= below || s >= above)
                {
                    s = (below + above) / 2;
                }
            }

            return s;
        }
    }
}
