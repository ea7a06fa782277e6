\ File written by HiGHS .lp file handler
max
 value: +10 a +10 b +10 c +10 d +10 e +1 count +1 flow 
st
 ab: +1 a +1 b <= +1
 bc: +1 b +1 c <= +1
 cd: +1 c +1 d <= +1
 de: +1 d +1 e <= +1
 ea: +1 a +1 e <= +1
 room: +1 count +1 flow <= +5.5
 stabcut_1: +1 a +1 b +1 c +1 d +1 e <= +2
bounds
 a <= 1
 b <= 1
 c <= 1
 d <= 1
 e <= 1
 count <= 3
 flow <= 2.5
bin
 a
 b
 c
 d
 e
gen
 count
semi
end
