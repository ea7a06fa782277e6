Maximize
 value: 10 a + 10 b + 10 c + 10 d + 10 e + count + flow
Subject To
 ab: a + b <= 1
 bc: b + c <= 1
 cd: c + d <= 1
 de: d + e <= 1
 ea: e + a <= 1
 room: count + flow <= 5.5
Bounds
 count <= 3
 flow <= 2.5
Binaries
 a b c d e
Generals
 count
End
