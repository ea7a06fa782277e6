NAME        model
OBJSENSE
  MAX
ROWS
 N  value   
 L  ab      
 L  bc      
 L  cd      
 L  de      
 L  ea      
 L  room    
 L  stabcut_1
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    a         value     10
    a         ab        1
    a         ea        1
    a         stabcut_1  1
    b         value     10
    b         ab        1
    b         bc        1
    b         stabcut_1  1
    c         value     10
    c         bc        1
    c         cd        1
    c         stabcut_1  1
    d         value     10
    d         cd        1
    d         de        1
    d         stabcut_1  1
    e         value     10
    e         de        1
    e         ea        1
    e         stabcut_1  1
    count     value     1
    count     room      1
    MARK0001  'MARKER'                 'INTEND'
    flow      value     1
    flow      room      1
RHS
    RHS_V     ab        1
    RHS_V     bc        1
    RHS_V     cd        1
    RHS_V     de        1
    RHS_V     ea        1
    RHS_V     room      5.5
    RHS_V     stabcut_1  2
BOUNDS
 BV BOUND     a       
 BV BOUND     b       
 BV BOUND     c       
 BV BOUND     d       
 BV BOUND     e       
 UI BOUND     count     3
 UP BOUND     flow      2.5
ENDATA
